using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>A first guess at each column's role, from its name and its values, such that the study can run.</summary>
/// <param name="LeftOut">The other columns, each with the reason.</param>
internal sealed record RoleGuess(
    ColumnSketch Treatment,
    ColumnSketch Outcome,
    IReadOnlyList<ColumnSketch> Covariates,
    IReadOnlyList<(ColumnSketch Column, string Reason)> LeftOut
)
{
    /// <summary>Where the outcome is a time to an event, it and its event's column.</summary>
    public FollowUpGuess? FollowUp { get; init; }

    /// <summary>Arms smaller than this are rarely the treatment, and may be too small to fit.</summary>
    private const int UsefulArm = 20;

    private static readonly string[] TreatmentStems = ["treat", "trt", "therap", "expos", "interven"];
    private static readonly string[] TreatmentNames = ["arm", "group", "tx", "a", "z", "t", "d", "w"];
    private static readonly string[] OutcomeNames = ["outcome", "y", "response", "endpoint"];

    /// <param name="treatment">The user's choice, or null.</param>
    /// <param name="unread">Why some columns are not among those given, which may explain a failure.</param>
    public static RoleGuess Of(
        IReadOnlyList<ColumnSketch> columns,
        string? treatment,
        string? outcome,
        IReadOnlyList<string> unread
    )
    {
        var chosenOutcome = outcome is null ? null : Named(columns, outcome, unread);
        var chosenArm = treatment is null ? null : Named(columns, treatment, unread);
        var pair = FollowUpGuess.Find([.. columns.Where(column => column != chosenArm)], chosenOutcome);
        var free = columns.Where(column => column != chosenOutcome && pair?.Holds(column) != true).ToList();
        var arm = chosenArm ?? free.Where(MayBeTreatment).MaxBy(TreatmentRank);
        if (arm is null)
            throw InputException.Of([
                .. unread,
                $"No column can be the treatment, which needs 2 to {StudyLimits.Arms} levels. "
                    + "Check the file, or how it is read (--set).",
            ]);
        if (!MayBeTreatment(arm))
            throw new InputException(
                $"{Names.Quote(arm.Name)} cannot be the treatment, "
                    + $"which needs 2 to {StudyLimits.Arms} levels. Name another column."
            );

        var hasOther = chosenOutcome is null ? free.Exists(IsNamedOutcome) : pair?.Holds(chosenOutcome) != true;
        var followUp = hasOther ? null : pair;
        var response = followUp?.Time
            ?? chosenOutcome
            ?? Enumerable
                .Reverse(free)
                .Where(column => !Names.Same(column.Name, arm.Name) && !column.IsIdentifier && LooksLikeOutcome(column))
                .MaxBy(OutcomeRank);
        if (response is null)
            throw InputException.Of([
                .. unread,
                "No column can be the outcome, which needs numbers or a few words that vary. "
                    + "Check the file, or how it is read (--set).",
            ]);
        if (response == arm || !MayBeOutcome(response))
            throw new InputException(
                $"{Names.Quote(response.Name)} cannot be the outcome, "
                    + "which needs numbers or a few words that vary, and a column of its own. Name another column."
            );

        var arms = arm.Column.Load();
        var covariates = new List<ColumnSketch>();
        var leftOut = new List<(ColumnSketch, string)>();
        foreach (
            var column in columns.Where(column => column != arm && column != response && column != followUp?.Ending)
        )
        {
            var reason =
                column.IsIdentifier ? "it looks like an identifier"
                : pair?.Holds(column) == true ? "it looks like part of a time to an event, which is an outcome"
                : column.Distinct == 0 ? "it is empty"
                : column is { Distinct: 1, Missing: 0 } ? "it is constant"
                : Names.Same(column.Name, arm.Name) || Names.Same(column.Name, response.Name)
                    ? "its name differs only in case from the treatment's or the outcome's"
                : Determines(column, arms) ? "it determines the treatment"
                : covariates.Count == StudyLimits.Covariates ? "the limit on covariates is reached"
                : null;
            if (reason is null)
                covariates.Add(column);
            else
                leftOut.Add((column, reason));
        }

        return new RoleGuess(arm, response, covariates, leftOut) { FollowUp = followUp };
    }

    private static ColumnSketch Named(IReadOnlyList<ColumnSketch> columns, string name, IReadOnlyList<string> unread)
    {
        var names = columns.Select(column => column.Name).ToList();
        if (Names.Find(names, name) is >= 0 and var index)
            return columns[index];
        throw InputException.Of([
            .. unread,
            $"No column {Names.Quote(name)} could be read. {Names.Suggestion(names, name)}",
        ]);
    }

    private static bool MayBeTreatment(ColumnSketch column) => column.Distinct is >= 2 and <= StudyLimits.Arms;

    private static bool MayBeOutcome(ColumnSketch column) =>
        (column.Column.Type == ColumnType.Number || WordOutcome.IsShortList(column.Column)) && column.Distinct >= 2;

    private static bool LooksLikeOutcome(ColumnSketch column) =>
        MayBeOutcome(column)
        && (column.Column.Type == ColumnType.Number || WordOutcome.IsOrdered(column.Column) || IsNamedOutcome(column));

    private static bool IsNamedOutcome(ColumnSketch column) =>
        column.Words is [var first, ..] && OutcomeNames.Contains(first);

    private static (bool, int, bool, bool) TreatmentRank(ColumnSketch column)
    {
        var words = column.Words;
        var byName =
            words.Any(word => TreatmentStems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal))) ? 2
            : words is [var only] && TreatmentNames.Contains(only) ? 1
            : 0;
        return (column.Rarest >= UsefulArm, byName, column.Missing == 0, column.Distinct == 2);
    }

    private static (bool, bool, bool, bool) OutcomeRank(ColumnSketch column) =>
        (IsNamedOutcome(column), !column.MayCountPeople, column.Distinct > ColumnSketch.Many, column.Missing == 0);

    /// <summary>
    /// Whether each of the column's few values occurs in one arm only, as when it is the treatment under another name.
    /// </summary>
    private static bool Determines(ColumnSketch column, double[] arms)
    {
        if (column.Distinct > ColumnSketch.Many)
            return false;
        var values = column.Column.Load();
        var armOf = new Dictionary<double, double>();
        for (var row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(arms[row]) && !armOf.TryAdd(values[row], arms[row]) && armOf[values[row]] != arms[row])
                return false;
        }

        return true;
    }
}
