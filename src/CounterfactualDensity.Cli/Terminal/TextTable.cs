using System.Globalization;
using System.Text;

namespace CounterfactualDensity.Cli.Terminal;

/// <summary>Aligned plain text. There is no markup, so users' text cannot be taken for any.</summary>
internal sealed class TextTable(params string[] header)
{
    private const int WidestCell = 44;

    private readonly List<string[]> _rows = [Cells(header)];

    /// <summary>Users' text on one line, without the characters that steer a terminal.</summary>
    public static string OneLine(string text) => TerminalText.Plain(text.ReplaceLineEndings(" "));

    /// <summary>Each text that is not null, as one line.</summary>
    public static string Lines(params IEnumerable<string?> texts) =>
        string.Concat(texts.OfType<string>().Select(text => OneLine(text).TrimEnd() + "\n"));

    /// <summary>In UTC, to the second.</summary>
    public static string Time(DateTimeOffset? time) =>
        time?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? "never";

    public void Add(params string[] cells) => _rows.Add(Cells(cells));

    /// <summary>The lines, less any column that is empty below its header.</summary>
    public string ToText(string indent = "")
    {
        var widths = new int[_rows[0].Length];
        foreach (var row in _rows.Skip(1))
        {
            for (var i = 0; i < widths.Length; i++)
            {
                if (row[i].Length > 0)
                    widths[i] = Math.Max(widths[i], Math.Max(row[i].Length, _rows[0][i].Length));
            }
        }

        var text = new StringBuilder();
        foreach (var row in _rows)
        {
            var line = new StringBuilder(indent);
            for (var i = 0; i < widths.Length; i++)
            {
                if (widths[i] > 0)
                    line.Append(row[i].PadRight(widths[i] + 2));
            }

            text.Append(line.ToString().TrimEnd()).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>A long name loses its middle, since names in a series tend to differ at the end.</summary>
    private static string[] Cells(string[] cells) =>
        Array.ConvertAll(cells, cell =>
            OneLine(cell.Length <= WidestCell ? cell : $"{cell[..(WidestCell / 2)]}...{cell[^(WidestCell / 2 - 3)..]}")
        );
}
