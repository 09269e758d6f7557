using CounterfactualDensity.Pipeline.Tests.WholeStudies;

namespace CounterfactualDensity.Reporting.Tests.Disclosure;

/// <summary>Two arms of 200 rows and no covariates: a probability times 200 is a count. Arm 1 is first.</summary>
public abstract class UnadjustedTrial : Workbench
{
    protected const int Arm = 200;

    private protected Patients Trial { get; } = new Patients(2 * Arm).With("a", row => row < Arm ? 1 : 0);

    /// <summary>Evenly spread from 20 to 80 in each arm, in no order.</summary>
    protected static double Spread(int row) => 20 + 60 * (row * 0.6180339887 % 1);

    protected static bool IsSmall(double rows) => rows is > 0.5 and < 4.5;

    /// <summary>The study without disclosure control, in which a subtraction must succeed, and with it.</summary>
    private protected (PublishedFiles Open, PublishedFiles Guarded) Publish(params string[] keys)
    {
        return (With("minimum_cell: 0"), With("minimum_cell: 5"));

        PublishedFiles With(string minimum) => new(Outcome(Trial, [.. keys, minimum, "covariates: []"]));
    }
}
