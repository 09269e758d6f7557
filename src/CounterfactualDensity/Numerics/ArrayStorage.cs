using System.Runtime.InteropServices;

namespace CounterfactualDensity.Numerics;

/// <summary>Length-prefixed arrays and format versions, as the stored models and sums use them.</summary>
internal static class ArrayStorage
{
    public static void WriteArray<T>(this BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteEach<T>(this BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write(items.Length);
        foreach (var item in items)
            write(item);
    }

    public static T[] ReadEach<T>(this BinaryReader reader, Func<BinaryReader, T> read)
    {
        var items = new T[reader.ReadInt32()];
        for (var index = 0; index < items.Length; index++)
            items[index] = read(reader);
        return items;
    }

    public static void WriteMatrix(this BinaryWriter writer, double[][] rows) =>
        writer.WriteEach(rows, writer.WriteArray);

    public static double[][] ReadMatrix(this BinaryReader reader) => reader.ReadEach(ReadArray<double>);

    /// <summary>Null is stored as empty text.</summary>
    public static void WriteOptionalText(this BinaryWriter writer, string? text) => writer.Write(text ?? "");

    public static string? ReadOptionalText(this BinaryReader reader) =>
        reader.ReadString() is { Length: > 0 } text ? text : null;

    public static void ExpectVersion(this BinaryReader reader, byte version, string what)
    {
        var found = reader.ReadByte();
        if (found != version)
            throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The stored {what} has format {found}, and this build reads format {version}."
                )
            );
    }
}
