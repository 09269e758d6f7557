using Xunit;

namespace CounterfactualDensity.TestSupport;

public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>
    /// The path of a public data set. It skips the calling test, a SkippableFact, when the data is not at hand.
    /// </summary>
    public static string PublicData(string name)
    {
        var folder = Environment.GetEnvironmentVariable("CFDENSITY_TEST_DATA");
        Skip.If(string.IsNullOrEmpty(folder), "CFDENSITY_TEST_DATA does not name the folder of public data sets.");
        return Path.GetFullPath(Path.Combine(folder!, name));
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "CounterfactualDensity.Distributed.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
