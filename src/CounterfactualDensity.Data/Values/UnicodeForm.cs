using System.Globalization;
using System.Text;

namespace CounterfactualDensity.Data.Values;

/// <summary>
/// Makes texts that look alike equal. <see cref="string.Normalize()"/> does nothing in a process without ICU, which the
/// command leaves out for its start-up time, so the canonical decomposition (Unicode Standard Annex 15) is done here.
/// </summary>
internal static class UnicodeForm
{
    private const int FullWidthOffset = '\uFF01' - '!';
    private const int FirstSyllable = 0xAC00;
    private const int Syllables = 11_172;

    /// <summary>
    /// The text decomposed, with each run of spaces of any kind as one, full-width letters as ordinary ones, and no
    /// invisible marks.
    /// </summary>
    public static string Key(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange('!', '~'))
            return text;

        var key = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            if (char.IsWhiteSpace(character))
                key.Append(key.Length > 0 && key[^1] != ' ' ? " " : "");
            else if (char.IsAscii(character))
                key.Append(character);
            else if (character is >= '\uFF01' and <= '\uFF5E')
                key.Append((char)(character - FullWidthOffset));
            else if (!IsInvisible(character))
                Array.ForEach(Decomposed(character), part => AppendInOrder(key, part));
        }

        return key.ToString().TrimEnd(' ');
    }

    /// <summary>In lower case, and without accents.</summary>
    public static string Bare(string word) =>
        string.Concat(Key(word).Where(part => char.IsAscii(part) || Decompositions.ClassOf(part) == 0))
            .ToLowerInvariant();

    // A soft hyphen, a zero-width space, marks of direction, a word joiner and a byte-order mark.
    private static bool IsInvisible(char character) =>
        character is '\u00AD' or '\u200B' or '\u200E' or '\u200F' or '\u2060' or '\uFEFF';

    private static char[] Decomposed(char character)
    {
        var syllable = character - FirstSyllable;
        if (syllable is < 0 or >= Syllables)
            return Decompositions.Parts.GetValueOrDefault(character) ?? [character];

        // A Hangul syllable is one of 19 leading consonants, one of 21 vowels, and none or one of 27 last consonants.
        char[] parts = [(char)(0x1100 + syllable / 588), (char)(0x1161 + syllable / 28 % 21)];
        return syllable % 28 == 0 ? parts : [.. parts, (char)(0x11A7 + syllable % 28)];
    }

    // Accents on one letter are ordered by their class.
    private static void AppendInOrder(StringBuilder key, char part)
    {
        var own = Decompositions.ClassOf(part);
        var place = key.Length;
        while (own > 0 && place > 0 && Decompositions.ClassOf(key[place - 1]) > own)
            place--;
        key.Insert(place, part);
    }

    /// <summary>Apart, so that plain text never loads it.</summary>
    private static class Decompositions
    {
        private static readonly char[][] Lines = Read();
        private static readonly Dictionary<char, char> Classes = Lines.ToDictionary(line => line[0], line => line[1]);

        public static Dictionary<char, char[]> Parts { get; } =
            Lines.Where(line => line.Length > 2).ToDictionary(line => line[0], line => line[2..]);

        public static int ClassOf(char character) => Classes.GetValueOrDefault(character);

        private static char[][] Read()
        {
            using var reader = new StreamReader(
                typeof(UnicodeForm).Assembly.GetManifestResourceStream("decompositions")!
            );
            var lines = reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1);
            return [.. lines.Select(line => Array.ConvertAll(line.Split(' '), Character))];
        }

        private static char Character(string code) =>
            (char)int.Parse(code, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
    }
}
