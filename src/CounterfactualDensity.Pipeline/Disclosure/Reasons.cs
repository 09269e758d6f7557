namespace CounterfactualDensity.Pipeline.Disclosure;

/// <summary>What was withheld or changed, and why. None gives a count or a value.</summary>
internal static class Reasons
{
    public const string Undeclared = "Withheld, since disclosure control does not know what this figure reveals.";

    public const string Subgroups = "Withheld, since it would give back a subgroup's withheld mean difference.";

    private const string Key = "(minimum_cell)";

    public static string Pooled(int minimum) =>
        $"Withheld, since {Few(minimum)} of an arm have this value or one near it {Key}."
        + " Their pooled probability is given.";

    public static string Pool(int minimum) =>
        $"It pools neighbouring values, since {Few(minimum)} of an arm have one of them {Key}.";

    public static string Rescaled(int minimum) =>
        $"Withheld, since it rests on {Few(minimum)} of an arm {Key}."
        + " That arm's density is rescaled to take it in, or its area would give it back.";

    public static string Remainder(int minimum) =>
        $"Withheld, since it, or what the other probabilities leave, rests on {Few(minimum)} of an arm {Key}.";

    public static string Interval(int minimum) =>
        $"Withheld, since it would count {Few(minimum)} of an arm {Key}."
        + " They lie in it, outside it, or between it and another probability that is given.";

    public static string AlmostConstant(int minimum) =>
        $"Withheld, since it would count the rows of an arm that differ from its commonest value, "
        + $"which are fewer than {minimum} {Key}.";

    public static string Quantile(int minimum) =>
        $"Withheld, since it would place or count {Few(minimum)} of an arm {Key}.";

    public static string Shape(int minimum) =>
        $"Withheld, since the density of an arm would rest on {Few(minimum)} {Key}.";

    public static string ExactMean(int minimum) =>
        $"Withheld, since an arm's exact mean would count a value that {Few(minimum)} have {Key}.";

    public static string Rounded(double slack, int minimum) =>
        FormattableString.Invariant($"Rounded by up to {slack}, ")
        + $"since an arm's exact mean would count a value that {Few(minimum)} have {Key}."
        + " Its uncertainty allows for the rounding.";

    public static string Cover(int minimum) =>
        $"Withheld, since the total less the subgroups would otherwise describe {Few(minimum)} {Key}.";

    public static string Thinned(int minimum) => $"Points are left out, so that no step rests on {Few(minimum)} {Key}.";

    public static string Count(int minimum) => $"Withheld, since it would help to count {Few(minimum)} {Key}.";

    public static string Sizes(string column, int minimum) =>
        $"Not every subgroup of '{column}' shows its size, "
        + $"since the total less the others would count {Few(minimum)} {Key}.";

    public static string RareLevels(string column, int minimum) =>
        $"A level of '{column}' is neither named nor shown if it has {Few(minimum)} {Key}."
        + " Its rows count in 'all'.";

    public static string RareValues(string outcome, int minimum) =>
        $"A value of '{outcome}' is neither named nor given a probability if it has {Few(minimum)} {Key}.";

    private static string Few(int minimum) => $"fewer than {minimum} rows";
}
