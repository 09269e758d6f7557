namespace CounterfactualDensity.Data.Cells;

/// <summary>A column's cells that other processes have read. No block is empty.</summary>
internal interface IStoredBlocks
{
    int Count { get; }

    /// <inheritdoc cref="CellStore.ReadBlock"/>
    int Read(int index, ref byte[] bytes);
}
