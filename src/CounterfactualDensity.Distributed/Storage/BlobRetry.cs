using Azure.Core;
using Azure.Core.Pipeline;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>
/// A store that answers "busy" expects exponential back-off, and gets over a minute of it. One that does not answer at
/// all gets three quick tries, since a cluster has to notice an outage, and a wrong address should fail soon.
/// </summary>
/// <param name="outlastsOutages">
/// For a process with no other way to retry: once the store has answered, silence gets the long back-off too.
/// </param>
internal sealed class BlobRetry(bool outlastsOutages) : RetryPolicy(MostRetries, Delays)
{
    public const int MostRetries = 11;

    private const int QuickRetries = 2;

    private volatile bool _hasAnswered;

    public static DelayStrategy Delays { get; } =
        DelayStrategy.CreateExponentialDelayStrategy(TimeSpan.FromMilliseconds(200), TimeSpan.FromSeconds(16));

    protected override bool ShouldRetry(HttpMessage message, Exception? exception) =>
        HasPatience(message, exception) && base.ShouldRetry(message, exception);

    protected override async ValueTask<bool> ShouldRetryAsync(HttpMessage message, Exception? exception) =>
        HasPatience(message, exception) && await base.ShouldRetryAsync(message, exception);

    protected override void OnRequestSent(HttpMessage message) => _hasAnswered |= message.HasResponse;

    protected override ValueTask OnRequestSentAsync(HttpMessage message)
    {
        OnRequestSent(message);
        return ValueTask.CompletedTask;
    }

    private bool HasPatience(HttpMessage message, Exception? exception) =>
        exception is null || (outlastsOutages && _hasAnswered) || message.ProcessingContext.RetryNumber < QuickRetries;
}
