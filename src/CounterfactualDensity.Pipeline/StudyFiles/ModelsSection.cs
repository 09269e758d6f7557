using System.Globalization;
using CounterfactualDensity.Distances;
using CounterfactualDensity.Models;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>Reads <c>models:</c> into one candidate for each size.</summary>
internal static class ModelsSection
{
    /// <summary>Null if no size could be read, a fault that is noted already.</summary>
    public static List<ModelSpec>? Read(Field field)
    {
        var entries = field.Listed();
        var models = new List<ModelSpec>();
        foreach (var entry in entries)
        {
            if (models.Count > StudyLimits.Candidates)
                break;
            var model = entry.SectionOrFirst(StudyKeys.Model);
            var family = (ModelFamily)(model["family"]?.Choice(StudyWords.Families) ?? 0);
            var basis = Basis(model["basis"], family);
            var distance = DistanceSection.Read(model["distance"]) ?? KnownDistances.L2;
            var around = Base(model["base"]);
            foreach (
                var size in model["sizes"] is { } sizes ? Sizes(sizes) : Enumerable.Range(1, LargestByDefault(family))
            )
            {
                models.Add(new ModelSpec(family, basis, distance, size, around));
                entry.StandsFor(FormattableString.Invariant($"candidates[{models.Count}]"));
            }
        }

        return models.Count == 0 && entries.Count > 0 ? null : models;
    }

    /// <summary>
    /// The other families reach a shape with fewer terms than a linear series, and each mixture component has three
    /// parameters.
    /// </summary>
    private static int LargestByDefault(ModelFamily family) =>
        family switch
        {
            ModelFamily.Series => 15,
            ModelFamily.Mixture => 4,
            _ => 10,
        };

    private static BasisKind Basis(Field? field, ModelFamily family)
    {
        if (family != ModelFamily.Mixture)
            return (BasisKind)(field?.Choice(StudyWords.Bases) ?? 0);
        if (field is { Raw: not "gaussian" })
            field.Fault("a mixture's components are Gaussian, so it takes no basis. Remove it.");
        return BasisKind.Cosine;
    }

    private static BaseDensity? Base(Field? field)
    {
        if (field is null || string.Equals(field.Raw, "uniform", StringComparison.OrdinalIgnoreCase))
            return null;
        if (field.IsMap && field.Section(StudyKeys.Base)["beta"]?.Items() is [var alpha, var beta])
        {
            return (alpha.Number(), beta.Number()) is ({ } a, { } b) and not (1.0, 1.0) ? new BaseDensity(a, b) : null;
        }

        field.Fault("base is uniform, or a Beta density written as {beta: [2, 5]}.");
        return null;
    }

    /// <summary>4, or 1-15, or a list of either.</summary>
    private static List<int> Sizes(Field field)
    {
        var sizes = new List<int>();
        var items = field.Listed();
        if (field.IsList && items.Count == 0)
            field.Fault("sizes is empty. Give a size, a range such as 1-15, or a list.");
        foreach (var item in items)
        {
            if (sizes.Count > StudyLimits.Candidates)
                break;
            var ends = item.Raw?.Split('-', '\u2013') ?? [];
            if (ends.Length is 1 or 2 && Size(ends[0]) is >= 1 and var low && Size(ends[^1]) is var high && high >= low)
            {
                // A size past the limit is kept, for the rule to refuse; those between are not needed for that.
                sizes.AddRange(high > StudyLimits.Terms ? [high] : Enumerable.Range(low, high - low + 1));
            }
            else
            {
                item.Fault(
                    "sizes needs whole numbers from 1 up: 4, a rising range such as 1-15, or a list such as [2, 4, 8]."
                );
            }
        }

        return sizes;
    }

    private static int Size(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var size) ? size : 0;
}
