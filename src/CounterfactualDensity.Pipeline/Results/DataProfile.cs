namespace CounterfactualDensity.Pipeline.Results;

/// <summary>The analysed rows in outline, by which a later run can tell that its data is of another kind.</summary>
/// <param name="RoundedTo">Every count here is rounded to the nearest multiple of this.</param>
/// <param name="LeftOut">Of the rows that pass <c>where</c>, those without a treatment or a sampling weight.</param>
/// <param name="ArmRows">In the order of <see cref="StudyResults.Arms"/>.</param>
internal sealed record DataProfile(
    int RoundedTo,
    long LeftOut,
    IReadOnlyList<long> ArmRows,
    IReadOnlyList<ProfiledColumn> Columns
);

/// <param name="Type">number, date, category or identifier.</param>
/// <param name="Blanks">Among all analysed rows.</param>
/// <param name="Sampled">The rows with a value in a sample of them, which the lists describe.</param>
/// <param name="Levels">The sampled rows at each of the commonest values, by a tag that does not name it.</param>
/// <param name="Deciles">A round number near each of the nine. Empty for a category, and for few rows.</param>
/// <param name="Leans">
/// By arm: 1 where its values are clearly higher than the other arms', -1 where lower, else 0. Empty as above.
/// </param>
internal sealed record ProfiledColumn(
    string Name,
    string Type,
    long Blanks,
    long Sampled,
    bool IsConstant,
    IReadOnlyDictionary<string, long> Levels,
    IReadOnlyList<double> Deciles,
    IReadOnlyList<int> Leans
);
