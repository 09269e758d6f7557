using System.Globalization;
using CounterfactualDensity.Data;

namespace CounterfactualDensity.Pipeline.Yaml;

/// <summary>
/// A value of the study file, read as the type that its key needs. A read that fails notes the fault and gives null.
/// </summary>
internal sealed class Field
{
    private readonly YamlNode _node;
    private readonly Faults _faults;
    private readonly string _path;

    public Field(YamlNode node, string path, string key, Faults faults)
    {
        _node = node;
        _path = path;
        _faults = faults;
        Key = key;
        faults.Mark(path, node.Line);
    }

    /// <summary>The key that it stands under, directly or in a list.</summary>
    public string Key { get; }

    public bool IsMap => _node is MapNode;

    public bool IsList => _node is ListNode;

    public bool IsNull => _node is ScalarNode { IsNull: true };

    /// <summary>The text of a single value, without any check.</summary>
    public string? Raw => (_node as ScalarNode)?.Text;

    public void Fault(string problem) => _faults.Add(_path, _node.Line, problem);

    /// <summary>Makes rules about another path point at this value's line.</summary>
    public void StandsFor(string path) => _faults.Mark(path, _node.Line);

    public string? Text()
    {
        if (_node is not ScalarNode scalar)
            Fault($"{Key} takes a single value here. Put a name in quotes if it holds a colon or brackets.");
        else if (string.IsNullOrWhiteSpace(scalar.Text))
            Fault($"{Key} has an empty value. Fill it in, or remove it.");
        else if (
            scalar.Text is ['\u201C' or '\u201E' or '\u2018', .. var inner, '\u201D' or '\u201C' or '\u2019']
            && scalar.IsPlain
        )
            return inner;
        else
            return scalar.Text;
        return null;
    }

    public double? Number()
    {
        // In [1,000] the comma splits a number in two, and only the zeros give it away.
        var text = Raw?.Trim().Replace('\u2212', '-');
        var isSplit = text is ['0', >= '0' and <= '9', ..];
        if (
            !isSplit
            && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
        )
            return number;
        Fault(
            $"{Key} needs a number{Instead}. Write it with a decimal point and no thousands separator, "
                + "such as 0.5 or 2500."
        );
        return null;
    }

    public long? Whole()
    {
        if (long.TryParse(Raw, NumberStyles.Integer, CultureInfo.InvariantCulture, out var whole))
            return whole;
        Fault($"{Key} needs a whole number{Instead}.");
        return null;
    }

    /// <summary>A whole number that a rule will bound.</summary>
    public int? Count() => Whole() is { } whole ? (int)Math.Clamp(whole, int.MinValue, int.MaxValue) : null;

    public bool? Truth()
    {
        var word = Raw?.Trim().ToLowerInvariant();
        if (word is "true" or "yes" or "on")
            return true;
        if (word is "false" or "no" or "off")
            return false;
        Fault($"{Key} needs true or false{Instead}.");
        return null;
    }

    /// <summary>The index of the word among those allowed.</summary>
    public int? Choice(IReadOnlyList<string> words)
    {
        if (Text() is not { } text)
            return null;
        if (Names.Find(words, text) is >= 0 and var index)
            return index;
        Fault($"{Key} cannot be {Names.Quote(text)}. {Names.Suggestion(words, text)}");
        return null;
    }

    /// <summary>The items of a list. Any other value is a list of one.</summary>
    public List<Field> Items()
    {
        var items = new List<Field>();
        foreach (var item in (_node as ListNode)?.Items ?? [_node])
            items.Add(new Field(item, FormattableString.Invariant($"{_path}[{items.Count + 1}]"), Key, _faults));
        return items;
    }

    /// <summary>
    /// As <see cref="Items"/>, for values among which a bare "a, b" is two with the brackets forgotten.
    /// </summary>
    public List<Field> Listed()
    {
        if (_node is not ScalarNode { IsPlain: true } scalar || !scalar.Text.Contains(','))
            return Items();
        Fault(
            $"{Key} is a list, so it needs brackets: [first, second]. "
                + "If the comma is part of one value, put that in quotes."
        );
        return [];
    }

    /// <summary>Each key with its value, for a map whose keys are the user's own.</summary>
    public List<Field> Entries()
    {
        var entries = new List<Field>();
        if (_node is not MapNode map)
        {
            Fault($"{Key} needs keys with values, each written as key: value with a space after the colon.");
            return entries;
        }

        var seen = new HashSet<string>();
        foreach (var (key, value) in map.Entries)
        {
            var path = _path.Length == 0 ? key.Text : $"{_path}.{key.Text}";
            if (seen.Add(key.Text))
                entries.Add(
                    new Field(value is ScalarNode ? value : value with { Line = key.Line }, path, key.Text, _faults)
                );
            else
                _faults.Add("", key.Line, $"{Names.Quote(key.Text)} is given twice. Keep one.");
        }

        return entries;
    }

    /// <summary>A map that may hold only these keys.</summary>
    public Section Section(IReadOnlyList<string> keys) => new(this, keys);

    /// <summary>A map, or a single value that stands for the first key: the column alone for {column: ...}.</summary>
    public Section SectionOrFirst(IReadOnlyList<string> keys)
    {
        if (IsMap)
            return Section(keys);
        return new Section(this, keys[0]);
    }

    private string Instead => Raw is { } text ? $", not {Names.Quote(text)}" : "";
}
