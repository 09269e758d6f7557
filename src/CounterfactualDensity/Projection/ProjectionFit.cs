using CounterfactualDensity.Models;
using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Projection;

/// <summary>One model's one-step fit to one arm. After a failure its arrays are empty.</summary>
/// <param name="Parameters">In the family's own terms: [parameters].</param>
/// <param name="Jacobian">d parameters / d theta: [parameters][Features].</param>
/// <param name="Coefficients">As users see them: [terms].</param>
/// <param name="Covariance">Of the coefficients: [terms][terms].</param>
/// <param name="PlugIn">The coefficients from the outcome model alone, NaN where that fit has no solution.</param>
/// <param name="IsIdentified">Whether the data bound the coefficients at all.</param>
internal sealed record ProjectionFit(
    double[] Parameters,
    double[][] Jacobian,
    double[] Coefficients,
    double[][] Covariance,
    double[] PlugIn,
    bool IsIdentified,
    string? Caution,
    string? Failure
)
{
    public static ProjectionFit Of(ArmDensity arm, ModelSpec model)
    {
        if (FitMessages.Obstacle(arm, model) is { } obstacle)
            return Failed(obstacle);
        var projector = new Projector(arm.Family(model), model.Distance);
        var solution = projector.Solve(arm.Target);
        var jacobian = solution.Status == FitStatus.NotConverged ? null : Sandwich.Jacobian(arm, projector, solution);
        if (jacobian is null)
            return Failed(FitMessages.NotConverged);
        if (projector.ClosedForm is null && !arm.Mass.Passes(projector.Family, solution.Parameters))
            return Failed(FitMessages.NoDensity);

        var bootstrap = projector.ClosedForm is null ? new ProjectionBootstrap(arm, projector, solution) : null;
        jacobian = bootstrap?.Widen(jacobian, arm.Covariance(jacobian)) ?? jacobian;
        var reported = projector.Family.Report(solution.Parameters);
        var covariance = arm.Covariance(Matrix.Product(reported.Jacobian, jacobian));
        var plugIn = projector.Refine(arm.PlugIn, solution.Parameters, StoppingRule.Full);
        var plugInValues = projector.Family.Report(plugIn.Parameters).Values;
        if (plugIn.Status == FitStatus.NotConverged)
            plugInValues = VectorMath.Scaled(double.NaN, plugInValues);
        var caution = FitMessages.Caution(arm, solution);
        if (caution is null && bootstrap is not null)
            caution = FitMessages.Instability(arm, projector, solution, bootstrap, jacobian, covariance);
        var isIdentified = caution is null || !FitMessages.HasSpareComponent(arm, model, solution);
        return new ProjectionFit(
            solution.Parameters,
            jacobian,
            reported.Values,
            covariance,
            plugInValues,
            isIdentified,
            Caution: isIdentified ? caution : FitMessages.SpareComponent,
            Failure: null
        );
    }

    public static ProjectionFit Failed(string reason) =>
        new([], [], [], [], [], IsIdentified: false, Caution: null, reason);
}
