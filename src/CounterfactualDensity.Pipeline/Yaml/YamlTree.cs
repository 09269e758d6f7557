using CounterfactualDensity.Data;
using CounterfactualDensity.Pipeline.Studies;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace CounterfactualDensity.Pipeline.Yaml;

/// <summary>Builds the nodes of one YAML document, within the limits on depth, aliases and size.</summary>
internal sealed class YamlTree
{
    private readonly string _text;
    private readonly string _source;
    private readonly Parser _parser;
    private readonly Dictionary<string, YamlNode> _anchors = [];
    private int _aliases;
    private int _values;

    private YamlTree(string text, string source)
    {
        _text = text;
        _source = source;
        _parser = new Parser(new StringReader(text));
    }

    private long Line => _parser.Current?.Start.Line ?? 1;

    /// <summary>Null if the text holds no document.</summary>
    public static YamlNode? Parse(string text, string source)
    {
        // Pasting from a web page or a word processor leaves no-break spaces, which YAML would take for part of a key.
        var tree = new YamlTree(text.TrimStart('\uFEFF').TrimEnd('\u001A').Replace('\u00A0', ' '), source);
        try
        {
            return tree.ReadDocument();
        }
        catch (YamlException error)
        {
            throw tree.SyntaxFault(error.Start.Line, error.End.Line, error.Message);
        }
    }

    private YamlNode? ReadDocument()
    {
        YamlNode? root = null;
        while (MoveNext())
        {
            if (_parser.Current is not DocumentStart)
                continue;
            var node = Read(Next(), depth: 1);
            if (node is ScalarNode { IsNull: true })
                continue;
            root = root is null
                ? node
                : throw Fault(node.Line, "a second document starts here. Keep one study in a file.");
        }

        return root;
    }

    private ParsingEvent Next() => MoveNext() ? _parser.Current! : throw Unclosed();

    private bool MoveNext()
    {
        try
        {
            return _parser.MoveNext();
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or EndOfStreamException)
        {
            throw Unclosed();
        }
    }

    private InputException Unclosed() => SyntaxFault(Line, Line + 1, "a bracket or a quote does not close.");

    private YamlNode Read(ParsingEvent start, int depth)
    {
        var line = start.Start.Line;
        if (depth > StudyLimits.Depth)
            throw Fault(
                line,
                $"values are nested more than {StudyLimits.Depth} deep, which is the limit. "
                    + "Check the brackets and the indentation."
            );
        var before = _values;
        var node = start switch
        {
            AnchorAlias alias => Resolve(alias),
            Scalar scalar => new ScalarNode(line, scalar.Value, scalar.Style == ScalarStyle.Plain),
            SequenceStart => ReadList(line, depth),
            MappingStart => ReadMap(line, depth),
            _ => throw Unclosed(),
        };
        _values = before + node.Size;
        if (_values > StudyLimits.Values)
            throw Fault(
                line,
                $"the study holds more than {DataLimits.Text(StudyLimits.Values)} "
                    + "values with its aliases written out, which is the limit. Split it."
            );
        if (start is NodeEvent { Anchor.IsEmpty: false } anchored)
            _anchors[anchored.Anchor.Value] = node;
        return node;
    }

    private YamlNode Resolve(AnchorAlias alias)
    {
        if (++_aliases > StudyLimits.Aliases)
            throw Fault(
                Line,
                $"the study has more than {DataLimits.Text(StudyLimits.Aliases)} aliases, which is the limit. "
                    + "Write the values out."
            );
        return _anchors.GetValueOrDefault(alias.Value.Value)
            ?? throw Fault(
                Line,
                $"no anchor {Names.Quote(alias.Value.Value)} ends before this alias. "
                    + "If the * is part of a name, put the name in quotes."
            );
    }

    private ListNode ReadList(long line, int depth)
    {
        var before = _values;
        var items = new List<YamlNode>();
        while (Next() is not SequenceEnd and var item)
            items.Add(Read(item, depth + 1));
        return new ListNode(line, 1 + _values - before, items);
    }

    private MapNode ReadMap(long line, int depth)
    {
        var before = _values;
        List<MapEntry> entries = [];
        List<MapEntry> merged = [];
        while (Next() is not MappingEnd and var start)
        {
            var key =
                Read(start, depth + 1) as ScalarNode
                ?? throw Fault(start.Start.Line, "a key must be a single word. Check the brackets and the colons.");
            var value = Read(Next(), depth + 1);
            if (key is { Text: "<<", IsPlain: true } && value is MapNode defaults)
                merged.AddRange(defaults.Entries);
            else
                entries.Add(new MapEntry(key, value));
        }

        if (merged.Count > 0)
            entries.AddRange(merged.ExceptBy([.. entries.Select(entry => entry.Key.Text)], entry => entry.Key.Text));
        return new MapNode(line, 1 + _values - before, entries);
    }

    private InputException SyntaxFault(long first, long last, string problem)
    {
        var lines = _text.ReplaceLineEndings("\n").Split('\n');
        var near = lines.Take((int)last).Skip((int)first - 1).Take(3).ToList();

        // The parser blames the line on which the enclosing value starts.
        var tabbed = Array.FindIndex(lines, (int)Math.Clamp(first - 1, 0, lines.Length), line =>
            line.TrimStart(' ').StartsWith('\t') && line.Trim() is [not '#', ..]
        );
        if (tabbed >= 0 && !_text.TrimStart().StartsWith('{'))
            return Fault(tabbed + 1, "this is not valid YAML. Indent with spaces, not tabs.");
        var advice = near.Exists(line => line.Contains('"') && line.Contains('\\'))
            ? "Put a path with backslashes in single quotes, or write it with forward slashes."
            : "Check the indentation, brackets and quotes here and on the line above, "
                + "and quote a name that holds a colon, a bracket or a #.";
        return Fault(Math.Clamp(first, 1, lines.Length), $"this is not valid YAML: {problem.TrimEnd('.')}. {advice}");
    }

    private InputException Fault(long line, string problem) =>
        new(FormattableString.Invariant($"{_source}, line {line}: {problem}"));
}
