using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace CounterfactualDensity.Reporting;

/// <summary>
/// Builds HTML from interpolated strings. The literal parts are markup and every hole is escaped, so users' text cannot
/// become markup. Attributes that hold a hole must be in quotes.
/// </summary>
internal sealed class Html
{
    private readonly StringBuilder _text = new();

    /// <summary>The handler has written the markup by the time that this is called.</summary>
    public Html Add([InterpolatedStringHandlerArgument("")] Writer markup) => this;

    /// <summary>For the product's own styles and scripts.</summary>
    public void AddTrusted(string markup) => _text.Append(markup);

    public override string ToString() => _text.ToString();

    [InterpolatedStringHandler]
    internal readonly struct Writer
    {
        private readonly StringBuilder _text;

        public Writer(int literalLength, int formattedCount, Html html) => _text = html._text;

        public void AppendLiteral(string markup) => _text.Append(markup);

        public void AppendFormatted(Html fragment) => _text.Append(fragment._text);

        public void AppendFormatted(long number) => _text.Append(number.ToString(CultureInfo.InvariantCulture));

        public void AppendFormatted(double number, string format) =>
            _text.Append(number.ToString(format, CultureInfo.InvariantCulture));

        public void AppendFormatted(string? text)
        {
            foreach (var character in text ?? "")
            {
                _ = character switch
                {
                    '<' => _text.Append("&lt;"),
                    '>' => _text.Append("&gt;"),
                    '&' => _text.Append("&amp;"),
                    '"' => _text.Append("&quot;"),
                    '\'' => _text.Append("&#39;"),
                    // A direction override would reverse the numbers that follow it.
                    (< ' ' and not ('\n' or '\r' or '\t'))
                    or (>= '\u202A' and <= '\u202E')
                    or (>= '\u2066' and <= '\u2069') => _text.Append('\uFFFD'),
                    _ => _text.Append(character),
                };
            }
        }
    }
}
