using CounterfactualDensity.Validation.Stress;

namespace CounterfactualDensity.Validation.Questions;

/// <summary>What one replication adds to one cell of a table.</summary>
/// <param name="Show">Writes the cell from all of its findings.</param>
internal sealed record Mark(string Row, Finding Finding, Func<Finding[], string> Show)
{
    /// <summary>The least coverage of an interval or a band, in percent.</summary>
    public const double Target = 92;

    public string Column => Finding.Estimand;

    /// <summary>An estimate, shown by its bias and its coverage.</summary>
    public static Mark Of(string row, string column, Estimate estimate, double truth) =>
        new(row, new Finding(column, estimate, truth), all => $"{Bias(all):0.00}; {Coverage(all, Target)}");

    /// <summary>Something that holds or does not, shown as a percentage.</summary>
    /// <param name="target">Below it, the cell is bold.</param>
    public static Mark Whether(string row, string column, bool holds, double target = 0) =>
        new(row, new Finding(column, new Estimate(1, 0, 1, 1, double.NaN), holds ? 1 : 0), all =>
            Coverage(all, target)
        );

    /// <summary>A number, shown by its mean.</summary>
    public static Mark Stated(string row, string column, double value, string format = "0.00") =>
        new(row, new Finding(column, new Estimate(value, 0, value, value, double.NaN), value), all =>
            all.Average(finding => finding.Truth).ToString(format, null)
        );

    /// <summary>The mean error over the mean standard error, among the estimates that exist.</summary>
    public static double Bias(IEnumerable<Finding> findings)
    {
        Finding[] made = [.. findings.Where(finding => double.IsFinite(finding.Estimate.StandardError))];
        var errors = made.Sum(finding => finding.Estimate.Value - finding.Truth);
        return Math.Round(errors / made.Sum(finding => finding.Estimate.StandardError), 2) + 0.0;
    }

    /// <summary>The heading, and then the rows. Both are in the order of first appearance.</summary>
    public static string[][] Table(string corner, IReadOnlyList<Mark> marks)
    {
        string[] columns = [.. marks.Select(mark => mark.Column).Distinct()];
        return
        [
            [corner, .. columns],
            .. marks
                .GroupBy(mark => mark.Row)
                .Select(row =>
                    (string[])[row.Key, .. columns.Select(column => Cell([.. row.Where(own => own.Column == column)]))]
                ),
        ];
    }

    private static string Cell(Mark[] marks) =>
        marks.Length == 0 ? "" : marks[0].Show(Array.ConvertAll(marks, mark => mark.Finding));

    private static string Coverage(Finding[] findings, double target)
    {
        var percent = 100.0 * findings.Count(finding => finding.Covers) / findings.Length;
        return percent < target ? $"**{percent:0.0}**" : $"{percent:0.0}";
    }
}
