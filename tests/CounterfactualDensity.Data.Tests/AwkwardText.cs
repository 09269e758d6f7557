using System.Text;

namespace CounterfactualDensity.Data.Tests;

/// <summary>Tables with odd cells, quotes and line endings.</summary>
internal static class AwkwardText
{
    private const int Width = 24;

    public static readonly string[] Header = [.. Enumerable.Range(0, Width).Select(column => $"c{column}")];
    private static readonly string[] Usual = ["0", "", "\"No\"", "NA", "0.0"];

    // Each character is one byte, so é is Windows-1252 and Ã© is UTF-8. A bar stands for the delimiter.
    private static readonly string[] Rare =
    [
        .. new[] { "1", "0", "00", "-99", "<0.5", "-3.25", "", " 1 ", "\"\"", "\"1\"", ".a", "=\"007\"", "é", "Ã©" },
        .. new[] { "\"a|b\"", "\"a\nb\"", "\"\r\n0|0\n\"", "\"a\"\"b\"", "\"C:\\\"", " \"a\" ", "5'11\"", "=" },
    ];
    private static readonly string[] Faults = ["|", "\n", "\"a\"b", "\"open", "a\0", "\n(3 rows)\n"];

    /// <param name="padding">Spaces in four early rows, in all.</param>
    public static byte[] RandomText(Random random, char delimiter, bool isFaulty, int padding = 0)
    {
        var usual = random.GetItems(random.GetItems(Usual, 2), Width);
        var rare = random.GetItems(Rare, 5);
        var share = random.Next(4) == 0 ? 0.6 : 0.04;
        var endings = random.GetItems(["\n", "\n", "\r\n", "\r", "|\n"], 1);
        var text = new StringBuilder(string.Join('|', Header) + "\n");
        for (var row = 0; row < 200; row++)
        {
            var cells = Array.ConvertAll(usual, own => random.NextDouble() < share ? rare[random.Next(5)] : own);
            if (isFaulty && row > 100 && random.Next(40) == 0)
                cells[random.Next(Width)] = Faults[random.Next(Faults.Length)];
            if (row > 0 && random.Next(50) == 0)
                Array.Fill(cells, random.Next(2) == 0 ? "" : " ");
            if (row is >= 30 and < 34 && padding > 0)
                cells[0] = "0" + new string(' ', padding / 4);
            text.AppendJoin('|', cells).Append(endings[0]).Append(random.Next(60) == 0 ? "\n" : "");
        }

        return System.Text.Encoding.Latin1.GetBytes(
            text.Replace('|', delimiter).ToString(0, text.Length - random.Next(2))
        );
    }
}
