using System.Runtime.CompilerServices;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>Gives each column its type, or says which cell stands in the way.</summary>
internal sealed class ColumnTyping
{
    private const string DeclareMissing =
        "If it means a missing value, list it under data: missing_in, or missing for all columns.";

    // No list of codes is this long and has a detection limit among them.
    private const int MostCodesWithLimit = 100;

    private readonly RawTable _table;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<RawColumn, ColumnProfile> _profiles = [];
    private readonly Dictionary<RawColumn, Spellings> _spellings = [];
    private readonly DecimalMarks _marks;
    private readonly DateColumns _dates;
    private readonly CategoryColumns _categories;
    private readonly QuantityColumns _quantities;
    private readonly WordColumns _words;

    /// <param name="typed">The columns that will be typed, if not all.</param>
    public ColumnTyping(RawTable table, CancellationToken cancellation, IReadOnlyList<RawColumn>? typed = null)
    {
        _table = table;
        _cancellation = cancellation;
        _marks = new DecimalMarks(table, typed ?? table.Columns, Profile);
        _dates = new DateColumns(table);
        _categories = new CategoryColumns(table, _marks, SpellingsOf);
        _quantities = new QuantityColumns(table, plain => Numbers(plain, Profile(plain)));
        _words = new WordColumns(table);
    }

    /// <summary>The settings, with what the columns typed so far have shown.</summary>
    public ReadOptions Detected() =>
        _table.Options with
        {
            Decimal = _table.Options.Decimal ?? _marks.Decimal,
            Thousands = _table.Options.Thousands ?? _marks.Thousands,
            DateOrder = _table.Options.DateOrder ?? _dates.Order,
        };

    /// <inheritdoc cref="RawTable.IsText"/>
    public bool IsText(RawColumn column) => _table.IsText(column);

    /// <summary>
    /// Makes the passes over the cells that <see cref="Type"/> will need, on all threads. Types are still decided in
    /// turn, since the limits and the detected settings depend on the order.
    /// </summary>
    public void LookAhead(IReadOnlyList<(RawColumn Column, ColumnReading Reading)> requests)
    {
        var wanted = requests
            .Where(own => own.Reading != ColumnReading.Identifier && !_profiles.ContainsKey(own.Column))
            .GroupBy(own => own.Column)
            .ToList();
        Jobs.InOrder(wanted.Count, _table.Pace.Threads, (thread, index) =>
        {
            _cancellation.ThrowIfCancellationRequested();
            var column = wanted[index].Key;
            var profile = NewProfile(column);
            // Counted now, if rows were chosen, while each thread has a column to itself.
            _ = column.Absences;
            var isDeclared = wanted[index].Any(own => own.Reading is ColumnReading.Category or ColumnReading.Codes);
            var mayBeCategory = isDeclared || profile.OtherWords.Count > profile.Present / 2;

            // Each takes only its share of the limits, which none has been held to yet.
            var spellings = mayBeCategory
                ? Spellings.Of(
                    column.Cells,
                    Math.Min(DataLimits.Levels, DataLimits.LevelsInAll / wanted.Count),
                    DataLimits.LevelCharactersInAll / wanted.Count
                )
                : null;
            return () =>
            {
                _profiles[column] = profile;
                if (spellings is { IsComplete: true })
                    _spellings[column] = spellings;
            };
        });
    }

    /// <summary>Of the columns that were typed.</summary>
    public TypingEvidence Evidence() =>
        new(
            [
                .. from column in _table.Columns.Distinct()
                where _profiles.ContainsKey(column)
                select new ColumnEvidence(
                    column.Index,
                    _profiles[column],
                    _spellings.GetValueOrDefault(column),
                    column.Absences
                ),
            ],
            _marks.KnownMarkOfFile
        );

    /// <summary>Takes other processes' passes over the cells in place of its own.</summary>
    /// <exception cref="InputException">
    /// One of them took another decimal mark than all columns together show.
    /// </exception>
    public void Adopt(IReadOnlyList<TypingEvidence> evidence)
    {
        var byIndex = _table.Columns.Distinct().ToDictionary(column => column.Index);
        foreach (var found in evidence.SelectMany(own => own.Columns))
        {
            var column = byIndex[found.Index];
            column.Absences = found.Absences;
            _profiles[column] = found.Profile;
            if (found.Spellings is { } spellings)
                _spellings[column] = spellings;
        }

        if (evidence.Any(own => own.MarkOfFile is { } mark && mark != _marks.MarkOfFile()))
            throw new InputException($"The columns of {_table.File} cannot be typed apart.");
    }

    /// <param name="levels">An outcome's words from lowest to highest, if the study gives them.</param>
    public TableColumn Type(RawColumn column, ColumnReading reading, IReadOnlyList<string>? levels = null)
    {
        _cancellation.ThrowIfCancellationRequested();
        return reading switch
        {
            _ when levels is not null => _words.Ordered(column, levels),
            ColumnReading.Identifier => IdentifierColumns.Of(column, _table),
            ColumnReading.Automatic or ColumnReading.Codes when _table.IsText(column) => _categories.Declared(
                column,
                Profile(column)
            ),
            ColumnReading.Category => _categories.Declared(column, Profile(column)),
            ColumnReading.Codes => Codes(column, Profile(column)),
            ColumnReading.Number => Quantities(column, Profile(column)),
            ColumnReading.Outcome => Outcome(column, Profile(column)),
            _ => Automatic(column, Profile(column)),
        };
    }

    private static bool HasFewValues(RawColumn column, int most = Spellings.Few) =>
        Spellings.Of(column.Cells, most).Count <= most;

    private static string ReadByCodes(RawColumn column) =>
        $"The outcome {Names.Quote(column.Name)} is analysed by its codes, not its value labels. "
        + "Check which way they run, or give its levels from lowest to highest.";

    // As a category, measurements would lose their order, and most of their adjustment with it.
    private TableColumn Codes(RawColumn column, ColumnProfile profile)
    {
        var mayBeMeasured = profile.Limits.Any && !HasFewValues(column, MostCodesWithLimit);
        return (mayBeMeasured ? _quantities.Measurements(column, atLimit: false) : null)
            ?? _categories.Declared(column, profile);
    }

    private TableColumn Quantities(RawColumn column, ColumnProfile profile) =>
        profile.IsNumeric
            ? Numbers(column, profile)
            : _quantities.Of(column, atLimit: false) ?? throw NotNumber(column, profile, "a number", "");

    private TableColumn Outcome(RawColumn column, ColumnProfile profile)
    {
        // A file that labels 1 as Yes and 2 as No means the labels.
        if ((!profile.IsNumeric || column.ValueLabels is not null) && _words.YesOrNo(column) is { } answers)
            return answers;
        if (profile.IsNumeric)
            return column.ValueLabels is null
                ? Numbers(column, profile)
                : Numbers(column, profile, ReadByCodes(column));
        if (_quantities.Of(column, atLimit: true) is { } quantities)
            return quantities;
        if (profile.Words.Count > profile.Present / 2 && HasFewValues(column))
        {
            throw _table.Fault(
                column,
                profile.Words.FirstRow,
                "the outcome is in words other than Yes and No. List them from lowest to highest, "
                    + "as in {column: pain, levels: [none, mild, severe]}. "
                    + DeclareMissing
            );
        }

        throw NotNumber(column, profile, "a number", "");
    }

    private TableColumn Automatic(RawColumn column, ColumnProfile profile)
    {
        if (column.ValueLabels is { } labels && Spellings.Of(column.Cells, labels.Count).Texts.All(labels.ContainsKey))
            return _categories.Declared(column, profile);
        if (profile.IsNumeric)
            return Numbers(column, profile);

        const string OrCategorical = " If the column holds codes, list it under categorical.";
        if (profile.Dates.Count == profile.Present)
            return _dates.Of(column, profile);
        if (profile.Dates.Count > profile.Present / 2)
            throw Stray(
                column,
                "a date, as most of the column is",
                OrCategorical,
                profile.Words,
                profile.Numbers,
                profile.Truths
            );
        // A few doses or times of day are adjusted for as well by their levels.
        var isMostlyNumbers = profile.Numbers.Count > profile.Present / 2;
        var mayBeQuantity = QuantityColumns.MayBe(column) && (isMostlyNumbers || !HasFewValues(column));
        if (mayBeQuantity && _quantities.Of(column, atLimit: false) is { } quantities)
            return quantities;

        var text = isMostlyNumbers ? null : _categories.Automatic(column, profile);
        return text ?? throw NotNumber(column, profile, "a number, as the column's other values are", OrCategorical);
    }

    private ColumnProfile Profile(RawColumn column) =>
        _profiles.TryGetValue(column, out var profile) ? profile : _profiles[column] = NewProfile(column);

    private ColumnProfile NewProfile(RawColumn column) =>
        ColumnProfile.Of(column.Cells, FormattedNumber.Separator(_table.Options.Thousands), column.Missing);

    private Spellings SpellingsOf(RawColumn column) =>
        _spellings.GetValueOrDefault(column) ?? Spellings.Of(column.Cells);

    // A value beyond a limit is neither missing nor a code, so no such advice is given for it.
    private InputException NotNumber(RawColumn column, ColumnProfile profile, string expected, string advice)
    {
        Tally[] strays = [profile.OtherWords, profile.Dates, profile.Truths];
        if (!profile.LimitsInWords.Any && Array.Exists(strays, tally => tally.Any))
            return Stray(column, expected, advice, strays);
        return _table.Fault(
            column,
            (profile.LimitsInWords.Any ? profile.LimitsInWords : profile.Limits).FirstRow,
            "this value is beyond a detection limit, so it is not missing. "
                + "Write each such cell with its limit, as in <0.5, in the one unit of the measured values."
        );
    }

    private InputException Stray(RawColumn column, string expected, string advice, params Tally[] strays)
    {
        var others = strays.Sum(tally => tally.Count) - 1;
        var more =
            others == 0
                ? ""
                : $" (nor {(others == 1 ? "is 1 later cell" : $"are {DataLimits.Text(others)} later cells")})";
        return _table.Fault(
            column,
            strays.Where(tally => tally.Any).Min(tally => tally.FirstRow),
            $"this cell is not {expected}{more}. Correct it. {DeclareMissing}{advice}"
        );
    }

    private TableColumn Numbers(RawColumn column, ColumnProfile profile, params string[] notices)
    {
        if (profile[NumberShape.Infinite] is { Any: true } infinite)
            throw _table.Fault(column, infinite.FirstRow, $"this value is infinite. Correct it. {DeclareMissing}");
        if (profile.OtherUnit.Any)
        {
            throw _table.Fault(
                column,
                profile.OtherUnit.FirstRow,
                $"this number and that on {_table.Locate(profile.Numbers.FirstRow)} "
                    + "differ in their currency or percent sign. Give the column one unit."
            );
        }

        var mark = _marks.Of(column);
        var reader = profile.Truths.Any
            ? new ValueReader(column, TruthOf)
            : new ValueReader(column, cell => NumberOf(cell, mark, column.Missing), mark);
        return new TableColumn(column, ColumnType.Number, _table.Rows, () => reader) { Notices = notices };
    }

    private static double TruthOf(CellCursor cell) =>
        cell.Kind == CellKind.Text ? CellText.Truth(cell.Text) ?? double.NaN : double.NaN;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double NumberOf(CellCursor cell, char mark, MissingCodes missing)
    {
        var value = cell.Kind switch
        {
            CellKind.Missing => double.NaN,
            CellKind.Text => NumberParser.Value(cell.Text, mark),
            _ => cell.Value + 0.0,
        };

        // A declared code in the other decimal mark is NaN already, and every NaN must have the same bits.
        return double.IsNaN(value) || missing.Matches(value) ? double.NaN : value;
    }
}
