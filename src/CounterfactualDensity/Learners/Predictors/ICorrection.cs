namespace CounterfactualDensity.Learners;

internal enum CorrectionKind : byte
{
    BoostedTrees,
    ResidualForest,
}

/// <summary>Trees fitted to what the earlier parts of a predictor left unexplained.</summary>
internal interface ICorrection
{
    CorrectionKind Kind { get; }

    void AddTo(float[] score, RowSet rows);

    void Write(BinaryWriter writer);
}
