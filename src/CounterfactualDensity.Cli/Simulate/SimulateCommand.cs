using System.CommandLine;
using CounterfactualDensity.Data;
using CounterfactualDensity.Simulation;

namespace CounterfactualDensity.Cli.Simulate;

internal static class SimulateCommand
{
    private const int MostCovariates = 1000;

    public static Command Create()
    {
        var design = new Argument<string>("design") { Description = "shape, small, null, skewed, peaks or registry." };
        var rows = new Option<long>("--rows") { Description = "How many rows to write.", Required = true };
        var seed = new Option<long>("--seed")
        {
            Description = "The same seed gives the same file.",
            DefaultValueFactory = _ => 1,
        };
        var covariates = new Option<int?>("--covariates")
        {
            Description = "How many covariates to write, 10 unless given. Those after the fourth are noise.",
        };
        var output = new Option<string>("--out")
        {
            Description = "The comma-separated file to write.",
            Required = true,
        };
        var command = new Command("simulate", "Write simulated data whose true effects are known.")
        {
            design,
            rows,
            seed,
            covariates,
            output,
        };
        command.SetAction(parsed =>
            Run(
                parsed.GetRequiredValue(design),
                parsed.GetValue(rows),
                parsed.GetValue(seed),
                parsed.GetValue(covariates),
                parsed.GetRequiredValue(output)
            )
        );
        return command;
    }

    private static void Run(string name, long rows, long seed, int? covariates, string path)
    {
        if (rows is < 1 or > int.MaxValue)
            throw new InputException("--rows must be from 1 to 2147483647.");
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException("--out must name a file, such as data.csv.");
        }

        var (columns, values) =
            name == Registry.Name
                ? OfRegistry(rows, seed, covariates)
                : OfDesign(name, (int)rows, seed, covariates ?? SimulationDesign.DefaultCovariates);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 1 << 16);
        SimulatedCsv.Write(file, columns, values);
    }

    private static (IReadOnlyList<SimulatedColumn>, IEnumerable<double[]>) OfRegistry(
        long rows,
        long seed,
        int? covariates
    ) =>
        covariates is null
            ? (Registry.Columns, Registry.Stream(rows, seed))
            : throw new InputException("The registry design has its own 20 covariates. Leave out --covariates.");

    private static (IReadOnlyList<SimulatedColumn>, IEnumerable<double[]>) OfDesign(
        string name,
        int rows,
        long seed,
        int covariates
    )
    {
        var design = SimulationDesign.Find(name)
            ?? throw new InputException(
                $"There is no design '{name}'. Choose "
                    + $"{string.Join(", ", SimulationDesign.All.Select(known => known.Name))} or {Registry.Name}."
            );
        if (covariates is < SimulationDesign.ActiveCovariates or > MostCovariates)
            throw new InputException(
                $"--covariates must be from {SimulationDesign.ActiveCovariates} to {MostCovariates}."
            );
        SimulatedColumn[] columns =
        [
            .. Enumerable.Range(1, covariates).Select(index => new SimulatedColumn($"x{index}", 4)),
            new("a"),
            new("y", 7),
        ];
        var values = new double[columns.Length];
        return (columns, Rows());

        IEnumerable<double[]> Rows()
        {
            foreach (var row in design.Stream(seed, covariates).Take(rows))
            {
                row.X.CopyTo(values, 0);
                values[^2] = row.Arm;
                values[^1] = row.Y;
                yield return values;
            }
        }
    }
}
