using Microsoft.Extensions.DependencyInjection;

namespace CounterfactualDensity.Distributed.Schedules;

internal static class ScheduleServices
{
    /// <param name="webhook">Null announces nothing.</param>
    public static void AddSchedules(this IServiceCollection services, Webhook? webhook)
    {
        services
            .AddSingleton<ScheduleStore>()
            .AddSingleton<FitCheck>()
            .AddSingleton<SuccessGauge>()
            .AddSingleton<IScheduledRuns, CoordinatorRuns>()
            .AddSingleton<ScheduleBook>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<Scheduler>(provider, webhook is not null));
        if (webhook is not null)
            services.AddSingleton(webhook).AddSingleton<WebhookOutbox>();
        services.AddHostedService<ScheduleLoop>();
    }
}
