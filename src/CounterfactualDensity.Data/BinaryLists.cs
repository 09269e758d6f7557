namespace CounterfactualDensity.Data;

/// <summary>Lists with their length first, for what one process reads and another takes up.</summary>
internal static class BinaryLists
{
    public static void WriteList<T>(BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static T[] ReadList<T>(BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (var index = 0; index < items.Length; index++)
            items[index] = read();
        return items;
    }
}
