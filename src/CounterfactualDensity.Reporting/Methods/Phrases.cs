using System.Globalization;
using CounterfactualDensity.Reporting.Wording;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>Lists and settings as a sentence gives them.</summary>
internal static class Phrases
{
    private const int MostNamed = 20;

    /// <summary>The names, or only their count where they would swamp the paragraph.</summary>
    public static string Names(IReadOnlyList<string> names, string plural) =>
        names.Count > MostNamed ? $"{NumberText.Whole(names.Count)} {plural}" : Labels.List(names);

    /// <summary>Not rounded, since a reader may copy it into a study of their own.</summary>
    public static string Setting(double value) => value.ToString("0.############", CultureInfo.InvariantCulture);

    public static string Settings(IEnumerable<double> values) => Labels.List([.. values.Select(Setting)]);
}
