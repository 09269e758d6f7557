namespace CounterfactualDensity.Distributed.Observability;

internal static class LogText
{
    /// <summary>A reason may name a user's column, which must not steer a terminal or forge a line.</summary>
    public static string Plain(string? text) =>
        string.Concat((text ?? "").Select(character => char.IsControl(character) ? ' ' : character));
}
