using System.Text;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>A row of the table that the tests write in every variant of every format.</summary>
/// <param name="Seen">Days since 1960.</param>
internal sealed record Visit(double? Dose, int Arm, string Site, int Seen)
{
    public const int SiteBytes = 300;

    private const int DaysTo1970 = 3653;

    public static IReadOnlyList<Visit> All { get; } = [.. Enumerable.Range(0, 40).Select(Numbered)];

    /// <summary>Its site's UTF-8, as one character for each byte.</summary>
    public string SiteInUtf8 => Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(Site));

    public static List<StoredColumn> Columns(IReadOnlyList<Visit> rows, bool isLabelled) =>
        [
            new("dose", [.. rows.Select(row => (object?)row.Dose)], []),
            new("arm", [.. rows.Select(row => (object?)(double)row.Arm)], isLabelled ? ["1=usual", "2=new"] : []),
            new("site", [.. rows.Select(row => row.Site.Length == 0 ? null : row.Site)], []),
            new("seen", [.. rows.Select(row => (object?)new Day(row.Seen - DaysTo1970))], []),
        ];

    private static Visit Numbered(int row)
    {
        string[] sites = ["Tromsø", "Oslo", "", string.Concat(Enumerable.Repeat("Bergen-by-", 28)), "@@@@xxxxxxxx"];
        return new Visit(
            row % 7 == 3 ? null : 1.1 * row - 11,
            1 + row % 2,
            sites[row % sites.Length],
            900 * row - 5000
        );
    }
}
