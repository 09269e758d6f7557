using System.CommandLine;
using CounterfactualDensity.TestSupport;
using MathNet.Numerics.Statistics;

namespace CounterfactualDensity.Validation.Densities;

/// <summary>Runs the shapes at each size, and writes their tables.</summary>
internal static class DensityCommand
{
    private const int FigureRows = 2_000;

    private static readonly Size[] Sizes =
    [
        new(Rows: 400, Replications: 100, WithoutEffect: 40, WithConvex: 4),
        new(Rows: 2_000, Replications: 100, WithoutEffect: 40, WithConvex: 4),
        new(Rows: 40_000, Replications: 15, WithoutEffect: 5, WithConvex: 2),
        new(Rows: 400_000, Replications: 2, WithoutEffect: 0, WithConvex: 0),
    ];

    public static Command Create()
    {
        var options = new StudyOptions(Shape.All.Select(shape => shape.Name), firstPublishedSeed: 200_001);
        var mostRows = new Option<int?>("--rows") { Description = "Leave out the sizes above this." };
        var command = new Command("densities", "Measures the default density and its band, beside a weighted kernel.")
        {
            mostRows,
        };
        options.AddTo(command);
        command.SetAction(parsed => Run(options.Read(parsed), parsed.GetValue(mostRows) ?? int.MaxValue));
        return command;
    }

    private static void Run(StudySettings settings, int mostRows)
    {
        Shape[] shapes = [.. Shape.All.Where(shape => settings.Includes(shape.Name))];
        var sizes = Array.FindAll(Sizes, size => size.Rows <= mostRows);
        var scores = Array.ConvertAll(sizes, size =>
            Array.ConvertAll(shapes, shape =>
                settings.Replicate(size.Replications, new ShapeRun(shape, size.Rows).Replicate)
            )
        );

        if (settings.Page is { } beside)
        {
            var figure = Path.Combine(Path.GetDirectoryName(beside)!, "shapes.svg");
            File.WriteAllText(figure, ShapeFigure.Draw(shapes, FigureRows, settings.FirstSeed));
        }

        string[] heading = [.. sizes.Select(size => $"{size.Rows:N0} rows")];
        Show("shape-errors", ByShape(own => $"{Error(own):0.000}; {ErrorRatio(own):0.00}"));
        Show(
            "shape-bands",
            ByShape(own => $"{OfArms(own, arm => arm.BandHolds)}; {Percent(own, study => study.DifferenceHolds)}")
        );
        Show(
            "densities",
            [
                ["", .. heading],
                Pooled("Runs of each shape", own => $"{own[0].Length}"),
                Pooled("Error over the kernel's", own => $"{own.Select(ErrorRatio).GeometricMean():0.00}"),
                Pooled("The same for the worst shape", own => $"{own.Max(ErrorRatio):0.00}"),
                OfCurves("An arm's band holds", arm => arm.BandHolds),
                OfCurves("It holds in the tails too", arm => arm.BandHoldsInTails),
                Pooled("The difference's band holds", own =>
                    Percent(own.SelectMany(runs => runs), study => study.DifferenceHolds)
                ),
                Pooled("Pointwise intervals hold", own =>
                    $"{100 * Arms(own.SelectMany(runs => runs)).Average(arm => arm.IntervalsHold):0.0}"
                ),
                OfCurves("Curves with a false mode", arm => arm.HasFalseMode),
                ["The arms differ somewhere, with no effect", .. sizes.Select(FalseRanges)],
                ["Band width over `convex`'s: median; widest shape", .. sizes.Select(Widths)],
            ]
        );

        string[][] ByShape(Func<StudyScore[], string> cell) =>
            [
                ["Shape", .. heading],
                .. shapes.Select(
                    (shape, index) => (string[])[$"`{shape.Name}`", .. scores.Select(own => cell(own[index]))]
                ),
            ];

        string[] Pooled(string name, Func<StudyScore[][], string> cell) => [name, .. scores.Select(cell)];

        string[] OfCurves(string name, Func<CurveScore, bool> counts) =>
            Pooled(name, own => OfArms(own.SelectMany(runs => runs), counts));

        string FalseRanges(Size size) =>
            Percent(
                shapes.SelectMany(shape =>
                    settings.Replicate(size.WithoutEffect, new ShapeRun(shape.WithoutEffect(), size.Rows).Replicate)
                ),
                study => study.ArmsDiffer
            );

        // Medians, since an aggregate's band is sometimes enormous.
        string Widths(Size size)
        {
            var ratios = Array.ConvertAll(shapes, shape =>
                settings
                    .Replicate(size.WithConvex, new ShapeRun(shape, size.Rows).WidthsOverConvex)
                    .SelectMany(own => own)
                    .ToArray()
            );
            return size.WithConvex == 0
                ? ""
                : $"{ratios.SelectMany(own => own).Median():0.00}; {ratios.Max(own => own.Median()):0.00}";
        }

        void Show(string name, string[][] table)
        {
            Console.WriteLine(GeneratedTables.Markdown(table));
            if (settings.Page is { } page)
                GeneratedTables.Replace(page, name, GeneratedTables.Markdown(table));
        }
    }

    private static IEnumerable<CurveScore> Arms(IEnumerable<StudyScore> studies) =>
        studies.SelectMany(study => study.Arms);

    private static double Error(StudyScore[] studies) => Arms(studies).Average(arm => arm.Error);

    private static double ErrorRatio(StudyScore[] studies) =>
        Error(studies) / Arms(studies).Average(arm => arm.KernelError);

    private static string OfArms(IEnumerable<StudyScore> studies, Func<CurveScore, bool> counts) =>
        Percent(Arms(studies), counts);

    private static string Percent<T>(IEnumerable<T> items, Func<T, bool> counts) =>
        items.Select(item => counts(item) ? 100.0 : 0).ToArray() is { Length: > 0 } shares
            ? $"{shares.Average():0.0}"
            : "";

    /// <summary>
    /// How many replications of each shape to run: in all, with no effect, and beside the convex aggregate.
    /// </summary>
    private sealed record Size(int Rows, int Replications, int WithoutEffect, int WithConvex);
}
