namespace CounterfactualDensity.Distances;

/// <summary>One key that a study may write beside a distance's name: a choice among words, or a number.</summary>
/// <param name="Value">The number, or the place of the chosen word.</param>
internal abstract record DistanceSetting(string Key, double Value);

internal sealed record WordSetting(string Key, string[] Words, int Chosen) : DistanceSetting(Key, Chosen);

/// <summary>A number above 0 and at most <paramref name="Most"/>.</summary>
internal sealed record NumberSetting(string Key, double Value, double Most) : DistanceSetting(Key, Value);
