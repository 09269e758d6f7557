using CounterfactualDensity.Diagnostics;

namespace CounterfactualDensity.Library;

/// <summary>Turns a caller's values of the treatment into arms, and gives their estimates the arms' cautions.</summary>
internal sealed class FittedArms(int[] labels, IReadOnlyList<Check> checks)
{
    public static double Checked(double probability) =>
        probability is > 0 and < 1
            ? probability
            : throw new ArgumentOutOfRangeException(nameof(probability), "The probability must be between 0 and 1.");

    public int IndexOf(int arm) =>
        Array.IndexOf(labels, arm) is >= 0 and var index
            ? index
            : throw new ArgumentException(
                $"The treatment has no such arm. Its values are {string.Join(", ", labels)}.",
                nameof(arm)
            );

    public int IndexOfOther(int reference, int arm) =>
        reference != arm
            ? IndexOf(reference)
            : throw new ArgumentException("The reference must differ from the arm.", nameof(reference));

    /// <summary>Adds the cautions of the diagnostics that concern these arms.</summary>
    public Estimate Judged(Estimate estimate, params int[] arms) =>
        Checks.Judge(estimate, checks, Array.ConvertAll(arms, IndexOf));
}
