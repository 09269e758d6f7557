using System.Text;
using CounterfactualDensity.Data.Cells;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// Decides each column's decimal mark: from the settings, else from its own cells, else from the other columns.
/// </summary>
/// <param name="witnesses">The columns whose cells say which mark the file uses.</param>
internal sealed class DecimalMarks(
    RawTable table,
    IReadOnlyList<RawColumn> witnesses,
    Func<RawColumn, ColumnProfile> profileOf
)
{
    private const string Setting = "Under data, set decimal: point or decimal: comma.";

    private readonly char _set = table.Options.Decimal is { } name
        ? FormattedNumber.Separator(name)
        : table.Options.Thousands switch
        {
            "comma" => '.',
            "point" => ',',
            _ => '\0',
        };

    private bool _hasReadPoint;
    private bool _hasReadComma;
    private char _separator;

    /// <summary>Null where no cell had a mark, or columns differ.</summary>
    public string? Decimal =>
        _hasReadPoint == _hasReadComma ? null
        : _hasReadPoint ? "point"
        : "comma";

    public string? Thousands => FormattedNumber.NameOf(_separator);

    /// <summary>Null until <see cref="MarkOfFile"/> is asked for.</summary>
    public char? KnownMarkOfFile { get; private set; }

    /// <summary>The mark that the numeric columns show: 0 if none does, and ? if they differ.</summary>
    public char MarkOfFile() => KnownMarkOfFile ??= FindMarkOfFile();

    /// <exception cref="InputException">
    /// The cells contradict each other or the settings, or could be read in two ways.
    /// </exception>
    public char Of(RawColumn column)
    {
        var profile = profileOf(column);
        var point = profile[NumberShape.Point];
        var comma = profile[NumberShape.Comma];
        var withPoint = profile[NumberShape.EitherWithPoint];
        var withComma = profile[NumberShape.EitherWithComma];
        if (profile.Separator != '\0')
            _separator = profile.Separator;
        if (!point.Any && !comma.Any && !withPoint.Any && !withComma.Any)
            return '.';

        var mark =
            _set != '\0' ? _set
            : point.Count > comma.Count ? '.'
            : comma.Any ? ','
            : Infer(column, profile);
        var (contrary, grouped) = mark == '.' ? (comma, withComma) : (point, withPoint);
        if (contrary.Any)
        {
            var source =
                _set != '\0'
                    ? "the settings under data ask for"
                    : $"{table.Locate((mark == '.' ? point : comma).FirstRow)} has";
            throw table.Fault(
                column,
                contrary.FirstRow,
                $"this number does not fit the decimal {FormattedNumber.NameOf(mark)} that {source}. "
                    + "Write the column's numbers in one way."
            );
        }

        if (grouped.Any)
            _separator = CheckGrouping(column, profile, mark, grouped);
        _hasReadPoint |= mark == '.';
        _hasReadComma |= mark == ',';
        return mark;
    }

    /// <summary>
    /// Among 1.5 and 2.25, a 1,234 is a thousand and more unless someone typed a decimal comma. Ungrouped thousands
    /// elsewhere suggest that.
    /// </summary>
    private char CheckGrouping(RawColumn column, ColumnProfile profile, char mark, Tally grouped)
    {
        var separator = mark == '.' ? ',' : '.';
        if (table.Options.Thousands is not null || profile.Separator == separator)
            return separator;
        for (var cell = column.Cells.Open(); cell.MoveNext(); )
        {
            if (cell.Kind != CellKind.Text || cell.Text.Contains((byte)separator))
                continue;
            var value = NumberParser.Value(cell.Text, mark);
            if (cell.Text.Contains((byte)mark) && Math.Abs(value) >= 1000 && !column.Missing.Matches(value))
            {
                throw table.Fault(
                    column,
                    grouped.FirstRow,
                    $"this number seems to have a thousands separator, but that on {table.Locate(cell.Row)} "
                        + $"has none. Correct it, or under data set thousands: {FormattedNumber.NameOf(separator)}."
                );
            }
        }

        return separator;
    }

    /// <summary>For a column in which every number with a mark is like 1.234 or 1,234.</summary>
    private char Infer(RawColumn column, ColumnProfile profile)
    {
        var withPoint = profile[NumberShape.EitherWithPoint];
        var withComma = profile[NumberShape.EitherWithComma];
        var written = withPoint.Any ? '.' : ',';
        var ofFile = MarkOfFile();
        var usual = table.Options.Delimiter == "semicolon" ? ',' : '.';
        var hasWhole = profile[NumberShape.Whole].Any;

        // A writer of decimals pads all of them or none, so 12.500 beside 987 suggests thousands.
        var looksGrouped = written == '.' && hasWhole && profile.HasPaddedEither;
        if (withPoint.Any != withComma.Any)
        {
            if (ofFile == written)
                return written;
            if (ofFile is '.' or ',' && (ofFile == usual || hasWhole))
                return ofFile;
            if (ofFile == '\0' && written == '.' && usual == '.' && !looksGrouped)
                return '.';
        }

        var problem =
            $"the {FormattedNumber.NameOf(written)} could be a decimal mark or a thousands separator, "
            + $"and the file does not settle which. {Setting}";
        throw table.Fault(column, (withPoint.Any ? withPoint : withComma).FirstRow, problem);
    }

    private char FindMarkOfFile()
    {
        var shown = new HashSet<NumberShape>();
        foreach (var profile in witnesses.Select(profileOf).Where(profile => profile.Numbers.Count == profile.Present))
        {
            shown.UnionWith(new[] { NumberShape.Point, NumberShape.Comma }.Where(shape => profile[shape].Any));
        }

        for (var index = 0; index < table.Header.Count; index++)
        {
            var cells = table
                .Sample.Where(row => index < row.Length)
                .Select(row => Encoding.UTF8.GetBytes(row[index]))
                .Where(text => !table.Missing.Matches(text));
            var shapes = cells
                .Select(text => NumberParser.Shape(text, FormattedNumber.AnySeparator, out _, out _))
                .ToHashSet();
            if (!shapes.Contains(NumberShape.NotANumber))
                shown.UnionWith(shapes);
        }

        return (shown.Contains(NumberShape.Point), shown.Contains(NumberShape.Comma)) switch
        {
            (true, true) => '?',
            (true, _) => '.',
            (_, true) => ',',
            _ => '\0',
        };
    }
}
