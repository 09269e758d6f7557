using System.Globalization;
using CounterfactualDensity.Data.Tables;
using Xunit.Abstractions;

namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>A damaged file gives a table or an InputException, soon and in little memory.</summary>
public sealed class StatisticalFuzzTests(ITestOutputHelper output)
{
    private const long MostAllocatedBytes = 32 << 20;

    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("CFDENSITY_FUZZ_ROUNDS") ?? "100",
        CultureInfo.InvariantCulture
    );

    public static TheoryData<string> Files => WrittenFiles.Names;

    [Theory]
    [MemberData(nameof(Files))]
    public Task Damage_is_survived(string name) => FuzzAsync(name, WrittenFiles.All[name], Rounds);

    [SkippableFact]
    public async Task Damage_to_what_haven_writes_is_survived()
    {
        using var folder = new TempFolder();
        await Haven.WriteSamplesAsync(folder.Root);
        foreach (var path in Directory.GetFiles(folder.Root))
            await FuzzAsync(Path.GetFileName(path), await File.ReadAllBytesAsync(path), Rounds / 5);
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_cut_short_is_refused(string name)
    {
        var bytes = WrittenFiles.All[name];
        var lengths = Enumerable
            .Range(1, 60)
            .SelectMany(step => new[] { bytes.Length - step, bytes.Length * step / 61 });

        Assert.All(lengths, length => Assert.Contains("cut short", Reading.Refusal(bytes[..length], "dose")));
    }

    private async Task FuzzAsync(string name, byte[] bytes, int rounds)
    {
        using var folder = new TempFolder();
        var random = new Random(name.Sum(letter => letter));
        var refused = 0;
        for (var round = 0; round < rounds; round++)
        {
            File.WriteAllBytes(folder["data"], Damage(bytes, random));
            var place = $"{name}, round {round}";
            if (!await Task.Run(() => IsRead(folder["data"], place)).WaitAsync(TimeSpan.FromMinutes(1)))
                refused++;
        }

        output.WriteLine($"{name}: {refused} of {rounds} refused.");
    }

    private static bool IsRead(string path, string place)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var error = Record.Exception(() => TableReader.Survey(path, new ReadOptions(), out _, default).Dispose());
        Assert.True(error is null or InputException, $"{place}: {error}");
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        // A file whose first bytes are lost is tried as text, which copies its long lines for each delimiter.
        var allowed = MostAllocatedBytes + 32 * new FileInfo(path).Length;
        Assert.True(allocated < allowed, $"{place} allocates {allocated} bytes. {error?.Message}");
        return error is null;
    }

    /// <summary>Most damage falls near the ends and on aligned fields, where the lengths and counts are.</summary>
    private static byte[] Damage(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var left = random.Next(1, 4); left > 0; left--)
        {
            var reach = Math.Min(bytes.Count, 64 << random.Next(10));
            var start = random.Next(4) == 0 ? bytes.Count - 1 - random.Next(reach) : random.Next(reach);
            var size = Math.Min(1 << random.Next(4), bytes.Count - start);
            if (random.Next(2) == 0)
                start -= start % size;
            long[] extremes = [0, -1, 1, -2, 255, int.MaxValue, long.MaxValue, 1L << (8 * size - 1), 200_000_000];
            var field = new ByteList(isBigEndian: random.Next(2) == 0);
            var kind = random.Next(10);
            field.Integers(size, kind < 5 ? extremes[random.Next(extremes.Length)] : random.NextInt64());
            if (kind == 5)
            {
                bytes[start] ^= (byte)(1 << random.Next(8));
                continue;
            }

            bytes.RemoveRange(start, kind == 6 ? 0 : size);
            bytes.InsertRange(start, kind == 7 ? [] : field.ToArray());
        }

        return [.. bytes];
    }
}
