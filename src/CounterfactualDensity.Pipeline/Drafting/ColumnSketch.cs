using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>What a draft needs to know of a column to guess its role.</summary>
/// <param name="Distinct">The number of distinct values, counted up to just past <see cref="Many"/>.</param>
/// <param name="Rarest">The rows that hold the rarest of them.</param>
/// <param name="IsIdentifier">Text or whole numbers that name rows rather than describe them.</param>
/// <param name="LikelyMissingCodes">See <see cref="SuspectCodes"/>.</param>
internal sealed record ColumnSketch(
    TableColumn Column,
    int Missing,
    int Distinct,
    int Rarest,
    bool IsIdentifier,
    double[] LikelyMissingCodes
)
{
    public const int Many = 20;

    public string Name => Column.Name;

    /// <summary>The name's words in lower case: patient_id and PatientID both end in id.</summary>
    public string[] Words => WordsOf(Name);

    /// <summary>Whether it has the name and the values of the counts in a table of frequencies.</summary>
    public bool MayCountPeople =>
        Column.Type == ColumnType.Number
        && Words is ["n" or "count" or "counts" or "freq" or "frequency" or "fweight" or "people" or "persons"]
        && Array.TrueForAll(Column.Load(), count => count >= 0 && double.IsInteger(count));

    public static ColumnSketch Of(TableColumn column)
    {
        if (column.Type == ColumnType.Identifier)
            return new ColumnSketch(column, 0, Many + 1, 0, IsIdentifier: true, []);
        var values = column.Load();
        var counts = new Dictionary<double, int>();
        var missing = 0;

        var areWhole = true;
        var isRising = true;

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

            areWhole &= double.IsInteger(value);
            isRising &= value > previous;
            previous = value;
        }

        var isNamedId = WordsOf(column.Name) is [.., "id" or "pid" or "pidnum" or "seqn" or "usubjid" or "subjid"];
        var isIdentifier =
            counts.Count > Many && (isNamedId || (column.Type == ColumnType.Number && areWhole && isRising));

        return new ColumnSketch(
            column,
            missing,
            counts.Count,
            counts.Count == 0 ? 0 : counts.Values.Min(),
            isIdentifier,
            column.Type == ColumnType.Number ? SuspectCodes.In(values) : []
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
