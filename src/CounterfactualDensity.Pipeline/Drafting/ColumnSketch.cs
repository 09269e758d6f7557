using CounterfactualDensity.Data.Columns;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>What a draft needs to know of a column to guess its role.</summary>
/// <param name="Distinct">The number of distinct values, counted up to just past <see cref="Many"/>.</param>
/// <param name="Rarest">The rows that hold the rarest of them.</param>
/// <param name="IsIdentifier">Text or whole numbers that name rows rather than describe them.</param>
/// <param name="LikelyMissingCode">A value such as -99 in a column that is otherwise not negative.</param>
internal sealed record ColumnSketch(
    TableColumn Column,
    int Missing,
    int Distinct,
    int Rarest,
    bool IsIdentifier,
    double? LikelyMissingCode
)
{
    public const int Many = 20;

    public string Name => Column.Name;

    /// <summary>The name's words in lower case: patient_id and PatientID both end in id.</summary>
    public string[] Words => WordsOf(Name);

    public static ColumnSketch Of(TableColumn column)
    {
        if (column.Type == ColumnType.Identifier)
            return new ColumnSketch(column, 0, Many + 1, 0, IsIdentifier: true, null);
        var values = column.Load();
        var counts = new Dictionary<double, int>();
        var missing = 0;
        var negatives = 0;
        var lowests = 0;
        var areWhole = true;
        var isRising = true;
        var lowest = double.PositiveInfinity;
        var previous = double.NegativeInfinity;
        foreach (var value in values)
        {
            if (double.IsNaN(value))
            {
                missing++;
                continue;
            }

            if (counts.Count <= Many)
                counts[value] = counts.GetValueOrDefault(value) + 1;
            if (value < 0)
                negatives++;
            if (value < lowest)
            {
                lowest = value;
                lowests = 0;
            }
            if (value == lowest)
                lowests++;
            areWhole &= double.IsInteger(value);
            isRising &= value > previous;
            previous = value;
        }

        var isNamedId = WordsOf(column.Name) is [.., "id" or "pid" or "pidnum" or "seqn" or "usubjid" or "subjid"];
        var isIdentifier =
            counts.Count > Many && (isNamedId || (column.Type == ColumnType.Number && areWhole && isRising));
        var isCode = column.Type == ColumnType.Number && lowest is -9 or -99 or -999 or -9999 && negatives == lowests;
        return new ColumnSketch(
            column,
            missing,
            counts.Count,
            counts.Count == 0 ? 0 : counts.Values.Min(),
            isIdentifier,
            isCode ? lowest : null
        );
    }

    private static string[] WordsOf(string name)
    {
        var spaced = name.Select(
            (character, index) =>
                !char.IsLetterOrDigit(character) ? " "
                : index > 0 && char.IsUpper(character) && char.IsLower(name[index - 1]) ? " " + character
                : character.ToString()
        );
        return string.Concat(spaced).ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }
}
