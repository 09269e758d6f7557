using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Yaml;

/// <summary>A map with known keys. A key with no value counts as left out.</summary>
internal sealed class Section
{
    private readonly Field _owner;
    private readonly Dictionary<string, Field> _fields = [];
    private readonly HashSet<string> _suggested = [];

    public Section(Field owner, IReadOnlyList<string> keys)
    {
        _owner = owner;
        var unknown = 0;
        foreach (var entry in owner.Entries())
        {
            if (keys.Contains(entry.Key))
                _fields[entry.Key] = entry;
            else if (++unknown <= 100)
                entry.Fault($"{Names.Quote(entry.Key)} is not a key of {owner.Key}. {Advice(keys, entry.Key)}");
        }
    }

    /// <summary>A section whose only entry is the owner itself.</summary>
    public Section(Field owner, string key)
    {
        _owner = owner;
        _fields[key] = owner;
    }

    public Field? this[string key] =>
        _fields.TryGetValue(key, out var field) && (!field.IsNull || field == _owner) ? field : null;

    public Field? Required(string key, string example)
    {
        if (this[key] is null && !_suggested.Contains(key) && _owner.IsMap)
            _owner.Fault($"{_owner.Key} needs {key}. Add it, as in {key}: {example}");
        return this[key];
    }

    private string Advice(IReadOnlyList<string> keys, string key)
    {
        if (key.Contains(':'))
            return "Put a space after the colon.";
        var nearest = Names.Nearest(keys, key);
        if (nearest is null)
            return StudyKeys.HomeOf(key) is { } home ? $"It belongs {home}." : Names.Suggestion(keys, key);
        _suggested.Add(nearest);
        return Names.Suggestion(keys, key);
    }
}
