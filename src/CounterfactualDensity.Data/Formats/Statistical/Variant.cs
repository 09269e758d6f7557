namespace CounterfactualDensity.Data.Formats.Statistical;

/// <summary>A valid file of a kind that is not read. It is named, and never called damaged.</summary>
internal static class Variant
{
    public static InputException Refused(string file, string kind, string advice) =>
        new($"{file} is {kind}, which cfdensity does not read. {advice}");
}
