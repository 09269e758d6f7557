using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Distances;

/// <summary>The distances that a study can name, and their stored form.</summary>
internal static class KnownDistances
{
    public static Distance L2 { get; } = new SquaredL2();

    /// <summary>Each with its default settings.</summary>
    // csharpier-ignore
    public static IReadOnlyList<Distance> All { get; } =
    [
        L2,
        new KullbackLeibler(),
        new ChiSquared(),
        new SquaredHellinger(),
        new SmoothedTotalVariation(),
    ];

    public static Distance? Find(string name) => All.FirstOrDefault(distance => distance.Name == name);

    /// <summary>The library spells a distance as a study does, but for the capitals.</summary>
    public static Distance Of(DistanceKind kind) =>
        Find(kind.ToString().ToLowerInvariant())
        ?? throw new ArgumentOutOfRangeException(nameof(kind), kind, "Unknown distance.");

    public static void WriteDistance(this BinaryWriter writer, Distance distance)
    {
        writer.Write(distance.Name);
        writer.WriteArray([.. distance.Settings.Select(setting => setting.Value)]);
    }
}
