namespace CounterfactualDensity.Learners;

/// <summary>A flexible learner's fit to what an additive model left unexplained.</summary>
internal interface ICorrection
{
    void AddTo(float[] score, RowSet rows);

    void Write(BinaryWriter writer);
}
