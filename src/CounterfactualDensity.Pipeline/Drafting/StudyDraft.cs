using System.Globalization;
using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;

namespace CounterfactualDensity.Pipeline.Drafting;

/// <summary>
/// Drafts a commented study file from a data file's columns. It names columns and counts rows, and shows
/// no values but an outcome's levels and codes for missing.
/// </summary>
internal static class StudyDraft
{
    private const string SamplingWeights = "# weights:                   # a column of sampling weights";

    private static string Optional(string weights) =>
        $$"""

            # Optional. Remove the # from a line to use it.
            # where: {}                  # the rows to keep, such as {age: {min: 18}, region: [north, south]}
            # population: all            # whom the estimates describe: or treated, overlap, trimmed
            # sensitivity: {odds: []}    # bounds under hidden confounding, such as [1.2, 1.5, 2]
            # categorical: []            # covariates whose numbers are codes
            # subgroups: []              # such as [sex, {column: age, breaks: [50, 70]}]
            {{weights}}
            # cluster:                   # a column that groups dependent rows, such as a hospital

            # The method's defaults.
            # folds: 5
            # repeats: 1
            # seed: 1
            # level: 0.95
            # learner: boosted-forest    # or forest
            # propensity: {clip: 0.01, scale_clip: true}   # for a trial, add known: {usual: 0.5, new: 0.5}
            # density: adaptive          # or projection, which stating models or selection implies
            # models: [{family: series, basis: cosine, distance: l2, sizes: 1-15}]
            # selection: {rule: one-se}  # or minimum, convex, linear
            # effects: {distances: [l2]} # also {{string.Join(", ", StudyWords.Distances.Skip(1))}}
            # quantiles: [0.1, 0.25, 0.5, 0.75, 0.9]
            # minimum_cell: 5

            """;

    /// <param name="settings">Keys under <c>data:</c> with their values, which the draft repeats.</param>
    /// <param name="treatment">Null to guess it, and likewise the outcome.</param>
    public static string Of(
        string path,
        IReadOnlyList<(string Key, string Value)> settings,
        string? treatment,
        string? outcome,
        CancellationToken cancellation
    )
    {
        var data = new StringBuilder(
            $"data:\n  path: {Scalar(Path.GetFullPath(path))}   # may be relative to this file\n"
        );
        foreach (var (key, value) in settings)
        {
            var written = key == "missing" ? $"[{string.Join(", ", value.Split(',').Select(Scalar))}]" : Scalar(value);
            data.Append(CultureInfo.InvariantCulture, $"  {Scalar(key)}: {written}\n");
        }

        var options = StudyFile.Parse($"{data}treatment: a\noutcomes: y\ncovariates: []", "the draft").Data.Options;

        using var table = TableReader.Survey(path, options, out var unread, cancellation);
        var sketches = table.Columns.Select(ColumnSketch.Of).ToList();
        var roles = RoleGuess.Of(sketches, treatment, outcome, unread);
        string[] lines =
        [
            $"# A draft from {DataLimits.Text(table.Rows)} rows. "
                + "The columns' roles are GUESSES from their names and values: check each one.",
            "# Then: cfdensity check THIS_FILE, and cfdensity run THIS_FILE",
            "",
            data.ToString().TrimEnd('\n'),
            .. DataLines(options, table.Detected, sketches),
            "",
            TreatmentLine(roles.Treatment),
            "",
            "outcomes:",
            roles.FollowUp is { } followUp ? FollowUpItem(followUp) : OutcomeItem(roles.Outcome),
            "",
            "# Keep only what was measured BEFORE treatment. "
                + "Adjusting for anything that treatment can change biases every estimate.",
            roles.Covariates.Count == 0 ? "covariates: []" : "covariates:",
            .. roles.Covariates.Select(Item),
            .. roles
                .LeftOut.Take(StudyLimits.Covariates)
                .Select(column => $"  # - {Scalar(column.Column.Name)}   left out: {column.Reason}"),
            .. unread.Take(100).Select(fault => "  # left out: " + Escaped(fault)),
        ];
        return string.Join('\n', lines) + "\n" + Optional(WeightsLine(roles));
    }

    // Which of some words is the lowest is easy to get wrong, and the wrong reference turns every effect round.
    private static string TreatmentLine(ColumnSketch treatment)
    {
        var reference = treatment.Column.Levels is [var lowest, ..]
            ? $"CHECK: the reference is {Scalar(lowest)}"
            : "The lowest is the reference";
        return $"treatment: {Scalar(treatment.Name)}   # {DataLimits.Text(treatment.Distinct)} levels. "
            + $"{reference}, unless you write {{column: ..., reference: ...}}";
    }

    // It stays a covariate until the user decides, since a count of visits has such a name too.
    private static string WeightsLine(RoleGuess roles) =>
        roles.Covariates.FirstOrDefault(column => column.MayCountPeople) is { } counts
            ? $"# weights: {{column: {Scalar(counts.Name)}, kind: frequency}}   "
                + "# CHECK: if it counts people, use this and remove it from the covariates"
            : SamplingWeights;

    private static IEnumerable<string> DataLines(ReadOptions given, ReadOptions detected, List<ColumnSketch> columns)
    {
        // Several sheets may have these columns, so the one that was read is named outright.
        if (given.Sheet is null && detected.Sheet is { } sheet)
            yield return $"  sheet: {Scalar(sheet)}";
        (string Key, object? Given, object? Found)[] settings =
        [
            ("delimiter", given.Delimiter, detected.Delimiter),
            ("encoding", given.Encoding, detected.Encoding),
            ("decimal", given.Decimal, detected.Decimal),
            ("header_line", given.HeaderLine, detected.HeaderLine),
        ];
        foreach (var (key, _, found) in settings.Where(setting => setting is { Given: null, Found: not null }))
        {
            // The columns that a study leaves out may have been the evidence for a decimal comma.
            var isKept =
                key == "decimal"
                && (found is "comma" || detected.Thousands is not null || detected.Delimiter == "semicolon");
            yield return FormattableString.Invariant($"  {(isKept ? "" : "# ")}{key}: {found}   # detected");
        }

        if (given.Missing.Count == 0)
            yield return "  # missing: [-99]   # codes for a missing value in all columns, "
                + "besides blank, NA and the like";
        var suspects = columns.FindAll(column => column.LikelyMissingCodes.Length > 0);
        if (suspects.Count > 0)
            yield return "  # missing_in:   # CHECK: these values are far from the others, "
                + "and look like codes for a missing value";
        foreach (var column in suspects)
            yield return $"  #   {Scalar(column.Name)}: [{SuspectCodes.Written(column.LikelyMissingCodes)}]";
    }

    private static string FollowUpItem(FollowUpGuess guess)
    {
        var column = Scalar(guess.Ending.Name);
        var (ending, meaning) = guess.Codes is { Of: [var of], Censored: [var censored] }
            ? (
                $"{{column: {column}, of: {Scalar(of)}, censored: [{Scalar(censored)}]}}",
                "the codes. Any other is an event that competes"
            )
            : (column, "that 1 or Yes is the event, and 0 or No is censored");
        return $"  # A time to an event. CHECK {meaning}, and choose the horizon.\n"
            + FormattableString.Invariant(
                $"  - {{column: {Scalar(guess.Time.Name)}, event: {ending}, horizon: {guess.Horizon}}}"
            );
    }

    private static string OutcomeItem(ColumnSketch outcome)
    {
        var column = outcome.Column;
        if (column.Type == ColumnType.Number)
            return Item(outcome);
        if (WordOutcome.IsYesOrNo(column))
            return $"  - {Scalar(column.Name), -22} # yes is 1 and no is 0";
        var levels = string.Join(", ", (WordOutcome.Ordered(column) ?? column.Levels).Select(Scalar));
        return $"  - {{column: {Scalar(column.Name)}, levels: [{levels}]}}   # CHECK: lowest to highest";
    }

    private static string Item(ColumnSketch column)
    {
        var kind = column.Column.Type switch
        {
            ColumnType.Category => $"text, {DataLimits.Text(column.Column.Levels.Count)} levels",
            ColumnType.Date => "date",
            _ => column.Distinct is > 2 and <= ColumnSketch.Many
                ? $"number, {DataLimits.Text(column.Distinct)} values"
                : "number",
        };
        return $"  - {Scalar(column.Name), -22} # "
            + $"{kind}{(column.Missing > 0 ? $", {DataLimits.Text(column.Missing)} missing" : "")}";
    }

    /// <summary>Bare where no YAML reader could take it for anything but text, else in double quotes.</summary>
    private static string Scalar(string text)
    {
        var isWord =
            text.Length > 0
            && (char.IsLetter(text[0]) || text[0] is '_' or '/')
            && text.All(character => char.IsLetterOrDigit(character) || character is '_' or '.' or '-' or '/');
        var isReserved = text.ToLowerInvariant() is "null" or "true" or "false" or "yes" or "no" or "on" or "off";
        if (isWord && !isReserved)
            return text;
        var inner = text.Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{Escaped(inner)}\"";
    }

    /// <summary>Spells out whatever could end a line or steer a terminal.</summary>
    private static string Escaped(string text) =>
        string.Concat(
            text.Select(character =>
                char.GetUnicodeCategory(character)
                    is UnicodeCategory.Control
                        or UnicodeCategory.Format
                        or UnicodeCategory.LineSeparator
                        or UnicodeCategory.ParagraphSeparator
                        or UnicodeCategory.OtherNotAssigned
                    ? FormattableString.Invariant($"\\u{(int)character:X4}")
                    : character.ToString()
            )
        );
}
