using System.Globalization;

namespace CounterfactualDensity.Docs.Tests.Recipes;

/// <summary>
/// Runs a language's blocks as the page has them, and then a script beside this file. That script uses the recipe on
/// awkward data, and prints what it sees as lines of "seen NAME: VALUE".
/// </summary>
public sealed class RecipeTests
{
    private const string Seen = "seen ";

    [SkippableFact]
    public async Task The_R_recipe_runs_a_study_draws_its_bands_and_copes_with_awkward_data()
    {
        await OptionalTools.RequireAsync("Rscript", "--version");
        await CheckAsync("r", "Rscript", "probe.R");
    }

    [SkippableFact]
    public async Task The_Python_recipe_runs_a_study_draws_its_bands_and_copes_with_awkward_data() =>
        await CheckAsync("python", await FindPythonAsync(), "probe.py");

    private static async Task CheckAsync(string language, string interpreter, string probe)
    {
        Skip.If(OperatingSystem.IsWindows(), "The command to compare with is typed into bash.");
        using var folder = new ReadersFolder();
        var recipe = DocPage.Named("r-and-python.md").Blocks().Where(block => block.Language == language);
        var script =
            string.Concat(recipe.Select(block => block.Text))
            + File.ReadAllText(Repository.PathOf($"tests/CounterfactualDensity.Docs.Tests/Recipes/{probe}"));
        File.WriteAllText(folder[probe], script);

        var seen = (await folder.RunAsync(interpreter, probe))
            .Output.Split('\n')
            .Where(line => line.StartsWith(Seen, StringComparison.Ordinal))
            .Select(line => line[Seen.Length..].Split(": ", 2))
            .ToDictionary(pair => pair[0], pair => pair[1].Trim());
        await folder.TypeAsync("cfdensity run examples/cohort.yaml --out direct");

        double Number(string name) => double.Parse(seen[name], CultureInfo.InvariantCulture);
        Assert.Equal(new Estimates(folder["direct"]).Of("mean_difference").Value, Number("mean difference"), 9);
        Assert.Equal(HighestBand(folder["direct/densities.csv"]), Number("highest band"), 9);
        Assert.Equal("2", seen["bands"]);
        Assert.StartsWith("%PDF", File.ReadAllText(folder["densities.pdf"]));
        Assert.False(Directory.Exists(folder["results/.cfdensity"]));

        Assert.Contains("Did you mean 'therapy'?", seen["refusal"]);
        Assert.Equal("01, 1é", seen["arms"]);
        Assert.Equal("Some analyses failed: see status and note.", seen["failure"]);
        Assert.InRange(Number("suppressed"), 1, double.MaxValue);
        Assert.Equal("0", seen["suppressed with a number"]);
        Assert.Equal("No density for: 1é", seen["half a plot"]);
        Assert.Equal("There is no density: see status and note.", seen["no plot"]);
    }

    private static double HighestBand(string densities)
    {
        var rows = File.ReadLines(densities).Select(line => line.Split(',')).ToList();
        var reference = Array.IndexOf(rows[0], "reference");
        var band = Array.IndexOf(rows[0], "band_upper");
        return rows.Where(row => row[reference] == "")
            .Max(row => double.Parse(row[band], CultureInfo.InvariantCulture));
    }

    // A distribution's packages serve its own Python, which another one on the path may hide.
    private static async Task<string> FindPythonAsync()
    {
        string? fault = null;
        foreach (var python in new[] { "python3", "/usr/bin/python3" })
        {
            fault = await OptionalTools.FaultOfAsync(python, "-c", "import pandas, matplotlib");
            if (fault is null)
                return python;
        }

        throw OptionalTools.Unavailable($"This test needs Python with pandas and Matplotlib. {fault}");
    }
}
