namespace CounterfactualDensity.Reporting.Output;

/// <summary>A file that is rendered as it is written, so that it need not fit in memory.</summary>
internal sealed class OutputFile(string name, Action<Stream> write)
{
    public OutputFile(string name, byte[] content)
        : this(name, file => file.Write(content)) => Content = content;

    public string Name => name;

    public byte[] Content
    {
        get => field ??= Pieces.Joined(write);
        private init;
    }

    public void WriteTo(Stream file) => write(file);
}
