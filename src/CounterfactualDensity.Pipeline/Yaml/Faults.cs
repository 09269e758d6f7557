using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Yaml;

/// <summary>
/// Gathers a study file's faults, so that one run shows them all, and remembers the line of each value read.
/// </summary>
internal sealed class Faults(string source)
{
    private readonly List<(long Line, string Text)> _faults = [];
    private readonly Dictionary<string, long> _lines = [];
    private readonly HashSet<string> _faultyPaths = [];

    /// <param name="path">Like outcomes[2].range, with items counted from 1.</param>
    public void Mark(string path, long line) => _lines[path] = line;

    public void Add(string path, long line, string problem)
    {
        _faultyPaths.Add(path);
        _faults.Add((line, FormattableString.Invariant($"{source}, line {line}: {problem}")));
    }

    /// <summary>
    /// Adds a broken rule at the line of its value, unless that value could not be read in the first place.
    /// </summary>
    public void Add(BrokenRule rule)
    {
        long? line = null;
        for (var path = rule.Path; path.Length > 0; path = path[..Math.Max(0, path.AsSpan().LastIndexOfAny('.', '['))])
        {
            if (_faultyPaths.Contains(path))
                return;
            if (line is null && _lines.TryGetValue(path, out var marked))
                line = marked;
        }

        Add("", line ?? 1, rule.Problem);
    }

    public void ThrowIfAny()
    {
        if (_faults.Count > 0)
            throw InputException.Of(_faults.OrderBy(fault => fault.Line).Select(fault => fault.Text));
    }
}
