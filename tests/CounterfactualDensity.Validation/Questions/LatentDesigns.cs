namespace CounterfactualDensity.Validation.Questions;

/// <summary>Designs whose effect grows with the propensity, so that each population has a truth of its own.</summary>
internal static class LatentDesigns
{
    private const int Rows = 2000;

    public static LatentDesign TwoArms { get; } =
        new("two-arms", Rows, x => [0, Index(x) - 1.2], (x, arm) => Prognosis(x) + arm * (1 + 0.8 * Index(x)));

    public static LatentDesign Survey { get; } = TwoArms with { Name = "survey", IsSurvey = true };

    public static LatentDesign ThreeArms { get; } =
        TwoArms with
        {
            Name = "three-arms",
            Logits = x => [0, 0.8 * Index(x) - 0.7, 0.4 * x[0] - 0.5 * x[1] - 0.7],
            Centre = (x, arm) => Prognosis(x) + (arm == 1 ? 1 + 0.8 * Index(x) : arm * (0.25 - 0.3 * Index(x))),
        };

    public static LatentDesign Risk { get; } = YesOrNo("risk", -0.9);

    public static LatentDesign RareEvent { get; } = YesOrNo("rare-event", -2.6);

    public static LatentDesign Cost { get; } =
        TwoArms with
        {
            Name = "cost",
            Centre = Mild,
            Outcome = latent => latent < -0.8 ? 0 : 1000 * Math.Exp(0.8 * latent),
        };

    public static LatentDesign Hidden { get; } = TwoArms with { Name = "hidden", Hidden = new HiddenConfounder(2) };

    public static LatentDesign HiddenSurvey { get; } = Hidden with { Name = "hidden-survey", IsSurvey = true };

    /// <summary>
    /// Everyone has the same law and even odds, so every worst case bends in one cell of the grid, at the median.
    /// </summary>
    public static LatentDesign HiddenAlone { get; } =
        Hidden with
        {
            Name = "hidden-alone",
            Logits = _ => [0, 0],
            Centre = (_, arm) => arm,
        };

    /// <summary>With so many rows, an error within one cell is no longer small beside the standard error.</summary>
    public static LatentDesign HiddenLarge { get; } =
        HiddenAlone with
        {
            Name = "hidden-large",
            Rows = 100_000,
            Replications = 10,
        };

    /// <summary>About 200 treated, most of whom are unlike nearly all of the others.</summary>
    public static LatentDesign Separated { get; } =
        new("separated", 3000, x => [0, 2.7 * Index(x) - 5.4], (x, arm) => 0.7 * x[0] + 0.4 * x[1] + arm)
        {
            Replications = 200,
        };

    /// <summary>The outcome bends where the treated are, so the others' outcomes extrapolate badly.</summary>
    public static LatentDesign SeparatedBent { get; } =
        Separated with
        {
            Name = "separated-bent",
            Centre = (x, arm) => Separated.Centre(x, arm) + 1.5 * Math.Max(Index(x) - 1, 0),
        };

    private static double Index(double[] x) => x[0] + 0.6 * x[1];

    private static double Prognosis(double[] x) => 0.7 * x[0] - 0.4 * x[1] + 0.3 * x[2] * x[2];

    private static double Mild(double[] x, int arm) => 0.4 * x[0] - 0.3 * x[1] + arm * (0.1 + 0.3 * Index(x));

    private static LatentDesign YesOrNo(string name, double shift) =>
        TwoArms with
        {
            Name = name,
            Centre = (x, arm) => shift + Mild(x, arm),
            Outcome = latent => latent > 0 ? 1 : 0,
        };
}
