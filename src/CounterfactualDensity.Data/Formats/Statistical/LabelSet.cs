using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>Collects value labels in the form that a column takes them.</summary>
internal sealed class LabelSet(CellSink sink)
{
    private readonly Dictionary<string, string> _labels = [];

    /// <summary>Null if there are none.</summary>
    public IReadOnlyDictionary<string, string>? Labels => _labels.Count > 0 ? _labels : null;

    public void Add(double code, ReadOnlySpan<byte> label) => Add(NumberParser.Canonical(code), label);

    public void Add(ReadOnlySpan<byte> code, ReadOnlySpan<byte> label) => Add(sink.Text.Name(code).Trim(), label);

    private void Add(string code, ReadOnlySpan<byte> label)
    {
        sink.Hold(sizeof(char) * ((long)code.Length + label.Length));
        if (sink.Text.Name(label).Trim() is { Length: > 0 } text)
            _labels[code] = text;
    }
}
