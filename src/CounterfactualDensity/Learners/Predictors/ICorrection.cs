namespace CounterfactualDensity.Learners;

internal enum CorrectionKind : byte
{
    BoostedTrees,
    ResidualForest,
    ArmAdditive,
}

/// <summary>A fit to what the earlier parts of a score left unexplained.</summary>
internal interface ICorrection
{
    CorrectionKind Kind { get; }

    void AddTo(float[] score, RowSet rows);

    void Write(BinaryWriter writer);
}
