namespace CounterfactualDensity.Reporting;

internal static class EmbeddedText
{
    /// <summary>
    /// A file that was built into the assembly of <paramref name="owner"/>, with the line endings that a browser
    /// hashes.
    /// </summary>
    public static string Read(Type owner, string name)
    {
        using var reader = new StreamReader(
            owner.Assembly.GetManifestResourceStream(name)
                ?? throw new InvalidOperationException($"{name} is not embedded.")
        );
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal);
    }
}
