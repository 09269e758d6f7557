using CounterfactualDensity.Pipeline.Preparation;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Planning;

/// <summary>Subgroups of one outcome whose tasks travel together, and share a pass where sums are not stored.</summary>
/// <param name="Bundles">Where the results of each subgroup rest.</param>
internal sealed record AnalysisBatch(Subgroup[] Subgroups, ContentKey[] Bundles)
{
    /// <summary>This many analyses are worth a message, or a request to the store.</summary>
    private const int MostInBundle = 8;

    /// <summary>And this many are worth a pass over the rows.</summary>
    private const int MostInPass = 32;

    public ContentKey Key { get; } = ContentKey.Of(Bundles.Cast<object>());

    /// <summary>
    /// A bundle holds subgroups of one column only. So another column leaves it as it is, and two data sets share a
    /// bundle only if they share all that is in it, which deletion relies on.
    /// </summary>
    /// <param name="outcome">
    /// Stands for the outcome's scores, and for all else that its results take from the data.
    /// </param>
    public static List<AnalysisBatch> Of(ContentKey outcome, Subgroup[] subgroups, SumsLayout layout)
    {
        var most = Math.Min(layout.IsStored ? MostInBundle : MostInPass, layout.SubgroupsInPass);
        var batches = new List<AnalysisBatch>();
        foreach (var column in subgroups.GroupBy(subgroup => subgroup.Partition))
        {
            foreach (var bundled in column.Chunk(Math.Min(most, MostInBundle)))
            {
                var key = ContentKey.Of("bundle", outcome, column.Key?.Codes.Key, bundled[0].Code);
                var keys = Array.ConvertAll(bundled, _ => key);
                if (batches is [.., var last] && last.Subgroups.Length + bundled.Length <= most)
                    batches[^1] = new AnalysisBatch([.. last.Subgroups, .. bundled], [.. last.Bundles, .. keys]);
                else
                    batches.Add(new AnalysisBatch(bundled, keys));
            }
        }

        return batches;
    }
}
