using System.Text;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Data.Tests.Samples;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Effects;
using CounterfactualDensity.Learners;
using CounterfactualDensity.Models;
using CounterfactualDensity.Outcomes;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.StudyFiles;
using CounterfactualDensity.Selection;
using static CounterfactualDensity.Pipeline.Tests.Studies.StudyText;

namespace CounterfactualDensity.Pipeline.Tests.Studies;

public sealed class StudyFileTests
{
    private static readonly Dictionary<string, byte[]> Saved = new()
    {
        ["a byte-order mark"] = Cohort.Marked(Encoding.UTF8, Full),
        ["UTF-16"] = Cohort.Marked(Encoding.Unicode, Full.ReplaceLineEndings("\r\n")),
        ["big-endian UTF-16"] = Cohort.Marked(Encoding.BigEndianUnicode, Full),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes(Full),
        ["Windows-1252"] = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(Full),
        ["UTF-8 with a legacy byte in a comment"] = [.. Cohort.Utf8(Full + "# caf"), 0xE9],
        ["CR"] = Cohort.Utf8(Full.ReplaceLineEndings("\r")),
        ["no-break spaces"] = Cohort.Utf8(Full.Replace(": ", ":\u00A0", StringComparison.Ordinal)),
        ["curly quotes"] = Cohort.Utf8(Full.Replace("weights: w", "weights: \u201Cw\u201D", StringComparison.Ordinal)),
        ["document markers"] = Cohort.Utf8($"---\n{Full}...\n"),
        ["JSON"] = Cohort.Utf8(Written(Parse(Full))),
    };

    public static TheoryData<string> Forms => [.. Saved.Keys];

    [Fact]
    public void Every_key_reaches_its_setting()
    {
        var study = Parse(Full);
        var options = new ReadOptions
        {
            Format = "text",
            Delimiter = "semicolon",
            Encoding = "windows-1252",
            Decimal = "comma",
            Thousands = "space",
            HeaderLine = 3,
            RowNames = true,
            Sheet = "2024",
            DateOrder = "dmy",
            EarliestYear = 1930,
            Missing = ["-99", "okänd"],
        };
        var series = new ModelSpec(ModelFamily.Series, BasisKind.Legendre, KnownDistances.L2, 2, new BaseDensity(2, 5));
        var expected = new Study
        {
            Name = "Hjärta 2024",
            Data = new DataSpec("cohort.csv", options),
            Where =
            [
                new("age", null, new RangeEnd(18), new RangeEnd(89.5)),
                new("entered", null, Max: new RangeEnd(19_754, IsDate: true)),
                new("région", ["nord", "007"]),
                new("smoker", ["false"]),
            ],
            Treatment = new TreatmentSpec("therapy", "no"),
            Outcomes =
            [
                new("cd4"),
                new("cost, €")
                {
                    Transform = OutcomeTransform.Asinh,
                    Range = new(0, 250_000),
                    Atoms = [0],
                    Intervals = [new(double.NegativeInfinity, 100), new(100, 2500)],
                },
            ],
            Covariates = ["age", "sex", "région"],
            Categorical = ["région"],
            Subgroups = [new("sex"), new("age", [50, 70.5])],
            Weights = "w",
            Cluster = "hospital",
            Folds = 3,
            Repeats = 2,
            Seed = -7,
            Level = 0.9,
            Learner = LearnerKind.Forest,
            Boosting = BoostingEngine.FastTree,
            Propensity = new PropensitySpec(
                0.05,
                new Dictionary<string, double> { ["no"] = 0.25, ["new"] = 0.75 },
                ScaleClip: false
            ),
            Models =
            [
                series,
                series with
                {
                    Size = 4,
                },
                series with
                {
                    Size = 5,
                },
                new(ModelFamily.Mixture, BasisKind.Cosine, new SmoothedTotalVariation(TVSmoother.Erf, 20), 2),
            ],
            Density = DensityKind.Projection,
            Selection = new SelectionSettings(SelectionRule.Convex, KnownDistances.Of(DistanceKind.Hellinger), true),
            Distances = [new KullbackLeibler(), new ChiSquared()],
            Effects = new EffectSettings(EffectEstimator.OneStep, true),
            Quantiles = [0.5],
            Adjustment = Adjustment.BenjaminiHochberg,
            MinimumCell = 11,
            Schedule = new ScheduleSpec("0 3 * * MON", "Europe/Oslo"),
        };
        Assert.Equivalent(expected, study, strict: true);
        Assert.Equivalent(expected, Parse(Written(study)), strict: true);
    }

    /// <summary>
    /// A word is turned into a member by its place in a list, so a list out of order would silently run another method.
    /// </summary>
    [Fact]
    public void Words_are_in_the_order_of_the_members_that_they_name()
    {
        AssertOrder<LearnerKind>(StudyWords.Learners);
        AssertOrder<ModelFamily>(StudyWords.Families);
        AssertOrder<BasisKind>(StudyWords.Bases);
        AssertOrder<TVSmoother>(new SmoothedTotalVariation().Settings.OfType<WordSetting>().Single().Words);
        AssertOrder<DensityKind>(StudyWords.Densities);
        AssertOrder<SelectionRule>(StudyWords.Rules);
        AssertOrder<EffectEstimator>(StudyWords.Estimators);
        AssertOrder<BoostingEngine>(StudyWords.Engines[..^1]);
        AssertOrder<OutcomeTransform>(StudyWords.Transforms[..^1]);

        static void AssertOrder<T>(string[] words)
            where T : struct, Enum =>
            Assert.Equal(words, Enum.GetNames<T>(), (word, member) =>
                member.StartsWith(word.Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase)
            );
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_way_of_saving_gives_the_same_study(string form)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["saved.yaml"], Saved[form]);
        Assert.Equal(
            Written(StudyFile.Load(folder.Write("clean.yaml", Full))),
            Written(StudyFile.Load(folder["saved.yaml"]))
        );
    }

    [Theory]
    [InlineData("outcomes: y", "outcomes: [{column: y, transform: auto}]")]
    [InlineData("treatment: {column: a, reference: }\nweights:", "treatment: a")]
    [InlineData("selection: Minimum", "selection: {rule: minimum, nested: no}")]
    [InlineData("models: [series]", "density: projection")]
    [InlineData("models: {sizes: 2\u20133}", "models: [{sizes: 2}, {sizes: [3], base: uniform}]")]
    [InlineData(
        "models: [&m {basis: legendre, sizes: 2}, {<<: *m, sizes: 3}]",
        "models: {basis: legendre, sizes: 2-3}"
    )]
    [InlineData(
        "data: {path: d.csv, delimiter: ';', decimal: ',', missing: -99}",
        "data: {path: d.csv, delimiter: semicolon, decimal: comma, missing: ['-99']}"
    )]
    [InlineData("outcomes: {column: y, intervals: [5, .inf]}", "outcomes: {column: y, intervals: [[5, null]]}")]
    public void Short_forms_mean_the_long_ones(string one, string other) =>
        Assert.Equal(Written(Parse(With(other))), Written(Parse(With(one))));

    [Fact]
    public void Names_that_look_like_other_values_stay_text()
    {
        string[] names =
        [
            "no",
            "007",
            "1e3",
            "null",
            "=1+1",
            "<script>",
            "[red]",
            "../x",
            "a: b",
            "#",
            "say \"hi\"",
            "back\\slash",
            "*x",
            "😀",
            "two\nlines",
        ];
        Assert.Equal(names[..3], Parse(With("covariates: [no, 007, 1e3]")).Covariates);
        Assert.Equal(names, Parse(Written(Parse(With("")) with { Covariates = names })).Covariates);
    }

    [Theory]
    [InlineData("in/d.csv")]
    [InlineData(@"in\d.csv")]
    [InlineData("./in/../in/d.csv")]
    public void A_path_is_relative_to_the_study_file(string path)
    {
        using var folder = new TempFolder();
        Assert.Equal(
            Path.Combine(folder.Root, "in", "d.csv"),
            StudyFile.Load(folder.Write("study.yaml", With($"data: {path}"))).Data.Location
        );
    }

    [Fact]
    public void A_damaged_study_is_read_or_refused_but_never_crashes()
    {
        var random = new Random(4);
        var refused = 0;
        for (var trial = 0; trial < 600; trial++)
        {
            var text = Full.ToCharArray(0, trial % 2 == 0 ? Full.Length : 1 + random.Next(Full.Length));
            for (var change = trial % 4; change > 0; change--)
                text[random.Next(text.Length)] = random.GetItems<char>("[]{}:,-&*!|>'\"%@#?\\\t\n 09e\0\uD800", 1)[0];
            var fault = Record.Exception(() => Written(Parse(new string(text))));
            if (fault is null)
                continue;
            Assert.True(fault is InputException, $"Trial {trial}: {fault}");
            refused++;
        }

        Assert.InRange(refused, 150, 450);
    }
}
