namespace CounterfactualDensity.Data.Shares;

/// <summary>Holds pieces: the cells of one share's rows in one group of columns.</summary>
internal interface IPieceStore
{
    void Write(int share, int group, ReadOnlyMemory<byte> piece);

    ArraySegment<byte> Read(int share, int group);

    /// <summary>Makes so many numbered requests, perhaps several at once.</summary>
    void Overlap(int count, Action<int> request);
}
