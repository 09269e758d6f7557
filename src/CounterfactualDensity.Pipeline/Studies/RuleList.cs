using System.Collections.ObjectModel;
using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Studies;

/// <summary>The rules found broken so far, with the checks that many keys share.</summary>
internal sealed class RuleList : Collection<BrokenRule>
{
    public static string Item(string path, int index) => FormattableString.Invariant($"{path}[{index + 1}]");

    public void Add(string path, string problem) => Add(new BrokenRule(path, problem));

    public void Within(string path, long value, long least, long most)
    {
        if (value < least || value > most)
            Add(path, FormattableString.Invariant($"{KeyOf(path)} must be from {least} to {most}."));
    }

    public void AtMost(string path, int count, int limit)
    {
        if (count > limit)
            Add(
                path,
                $"{KeyOf(path)} has {DataLimits.Text(count)} entries, "
                    + $"and the limit is {DataLimits.Text(limit)}. Shorten it, or split the study."
            );
    }

    /// <summary>A short list of numbers, none of them twice.</summary>
    public void Distinct(string path, IReadOnlyList<double> numbers)
    {
        AtMost(path, numbers.Count, StudyLimits.ListLength);
        var all = numbers.ToArray();
        for (var index = 1; index < Math.Min(all.Length, StudyLimits.ListLength); index++)
        {
            if (all.AsSpan(0, index).Contains(all[index]))
                Add(path, FormattableString.Invariant($"{KeyOf(path)} lists {all[index]} twice. Keep one."));
        }
    }

    private static string KeyOf(string path) => path[(path.LastIndexOf('.') + 1)..];
}
