using ParquetSharp;

namespace CounterfactualDensity.Data.Formats;

/// <summary>What a column's stored values mean.</summary>
internal enum ParquetKind
{
    /// <summary>A list, a structure, or a value that is not a number, date or text.</summary>
    Other,

    /// <summary>The stored type says it all: a boolean, a signed or floating-point number, or text.</summary>
    Plain,
    Unsigned,
    Decimal,
    Half,
    Date,
    Time,
    Timestamp,
    Uuid,

    /// <summary>Bytes of one length with no stated meaning, which may or may not be text.</summary>
    FixedBytes,
}

/// <summary>One of a Parquet file's top-level columns.</summary>
/// <param name="Leaf">Its index among the stored columns, of which a structure has several.</param>
internal sealed record ParquetField(string Name, int Leaf, ParquetKind Kind)
{
    public PhysicalType Stored { get; private init; }

    public bool IsOptional { get; private init; }

    /// <summary>The length of each value, where that is fixed.</summary>
    public int Bytes { get; private init; }

    /// <summary>A decimal's digits after the point.</summary>
    public int Scale { get; private init; }

    /// <summary>The unit of a time or a timestamp.</summary>
    public long UnitsInSecond { get; private init; }

    /// <summary>Whether it is read when no study names the columns.</summary>
    public bool IsSurveyed => Kind is not (ParquetKind.Other or ParquetKind.FixedBytes);

    public static List<ParquetField> AllOf(SchemaDescriptor schema)
    {
        var fields = new List<ParquetField>();
        for (var leaf = 0; leaf < schema.NumColumns; leaf++)
        {
            var column = schema.Column(leaf);
            using var path = column.Path;
            var steps = path.ToDotVector();
            if (steps.Length == 1 && column.MaxRepetitionLevel == 0)
                fields.Add(Scalar(steps[0], leaf, column));
            else if (fields.Count == 0 || fields[^1].Name != steps[0])
                fields.Add(new ParquetField(steps[0], leaf, ParquetKind.Other));
        }

        return fields;
    }

    private static ParquetField Scalar(string name, int leaf, ColumnDescriptor column)
    {
        using var type = LogicalTypeOf(column);
        return new ParquetField(name, leaf, KindOf(type, column.PhysicalType))
        {
            Stored = column.PhysicalType,
            IsOptional = column.MaxDefinitionLevel > 0,
            Bytes = column.TypeLength,
            Scale = (type as DecimalLogicalType)?.Scale ?? 0,
            UnitsInSecond = ((type as TimestampLogicalType)?.TimeUnit ?? (type as TimeLogicalType)?.TimeUnit) switch
            {
                TimeUnit.Millis => 1_000,
                TimeUnit.Nanos => 1_000_000_000,
                _ => 1_000_000,
            },
        };
    }

    /// <summary>Null for a type that is newer than the library, which must not bar the file's other columns.</summary>
    private static LogicalType? LogicalTypeOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static ParquetKind KindOf(LogicalType? type, PhysicalType stored) =>
        type switch
        {
            IntLogicalType { IsSigned: false } => ParquetKind.Unsigned,
            DecimalLogicalType => ParquetKind.Decimal,
            Float16LogicalType => ParquetKind.Half,
            DateLogicalType => ParquetKind.Date,
            TimeLogicalType => ParquetKind.Time,
            TimestampLogicalType => ParquetKind.Timestamp,
            UuidLogicalType => ParquetKind.Uuid,
            null or IntervalLogicalType => ParquetKind.Other,
            _ => stored == PhysicalType.FixedLenByteArray ? ParquetKind.FixedBytes : ParquetKind.Plain,
        };
}
