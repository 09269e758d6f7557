using System.Runtime.Versioning;
using CounterfactualDensity.Data.Tables;
using static CounterfactualDensity.Data.Tests.Reading;

namespace CounterfactualDensity.Data.Tests;

/// <summary>These look at the whole process, so no other test may be reading meanwhile.</summary>
[Collection(nameof(SpillTests))]
[CollectionDefinition(nameof(SpillTests), DisableParallelization = true)]
public sealed class SpillTests
{
    [SkippableFact]
    [SupportedOSPlatform("linux")]
    public void The_temporary_file_is_private_and_has_no_name_that_a_kill_could_leave()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Open files are found through /proc.");
        using var folder = new TempFolder();
        using (Open(folder.Write("data", "a,b\n" + Repeat("1,2\n3,4\n", 50_000)), "a"))
        {
            var spill = Assert.Single(OpenSpills());
            Assert.EndsWith("(deleted)", spill.LinkTarget);
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(spill.FullName));
        }

        Assert.Empty(OpenSpills());
        Refusal("a,b\n" + Repeat("1,2\n3,4\n", 50_000) + "3\n", "a");
        Assert.Empty(OpenSpills());
    }

    [Fact]
    public void Reading_more_rows_than_fill_the_window_allocates_little_more()
    {
        using var folder = new TempFolder();
        long Allocated(int megabytes)
        {
            var path = folder.Write("data", "a,b\n" + Repeat("1.25,word\n\n2.5,other\n", 50_000 * megabytes));
            var before = GC.GetAllocatedBytesForCurrentThread();
            using var table = Open(path, "a,b");
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        var few = Allocated(20);
        Assert.InRange(Allocated(50), 0, few + 1_000_000);
    }

    [Fact]
    public void A_field_longer_than_a_block_is_kept_whole()
    {
        var word = new string('w', 700_000);
        Assert.Equal($"x {word} {word} y", Show($"a,b\n1,x\n2,{word}\n3,{word}\n4,y\n", "b"));
    }

    [Fact]
    public void Reading_can_be_cancelled()
    {
        using var folder = new TempFolder();
        Assert.Throws<OperationCanceledException>(() =>
            TableReader.Read(
                folder.Write("data", "a,b\n1,2\n"),
                new ReadOptions(),
                [],
                new CancellationToken(canceled: true)
            )
        );
    }

    private static List<FileInfo> OpenSpills() =>
        [
            .. new DirectoryInfo("/proc/self/fd")
                .EnumerateFiles()
                .Where(file =>
                    Path.GetFileName(file.LinkTarget ?? "").StartsWith("cfdensity-", StringComparison.Ordinal)
                ),
        ];
}
