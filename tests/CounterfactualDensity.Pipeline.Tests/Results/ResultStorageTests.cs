using System.Text.Json;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Pipeline.Tests.Results;

/// <summary>Every property is filled by reflection, so one that is added and not stored fails here.</summary>
public class ResultStorageTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void Every_property_of_every_part_reads_back_the_same()
    {
        AssertKept<EstimateRow>((writer, rows) => writer.Write(rows), reader => reader.Estimates());
        AssertKept<DensityCurve>((writer, curves) => writer.Write(curves), reader => reader.Densities());
        AssertKept<DistributionCurve>((writer, curves) => writer.Write(curves), reader => reader.Distributions());
        AssertKept<NumbersAtRisk>((writer, arms) => writer.Write(arms), reader => reader.AtRisk());
        AssertKept<ModelResult>((writer, models) => writer.Write(models), reader => reader.Models());
        AssertKept<DiagnosticRow>((writer, rows) => writer.Write(rows), reader => reader.Diagnostics());
        AssertKept<OverlapHistogram>((writer, plots) => writer.Write(plots), reader => reader.Overlap());
    }

    [Fact]
    public void An_estimand_that_could_not_be_read_back_is_refused()
    {
        EstimateRow[] rows = [new("1", "", new Unlisted(), "", "")];

        var error = Assert.Throws<InvalidOperationException>(() =>
            Binary.Encode(writer => new ResultWriter(writer).Write(rows))
        );
        Assert.Contains("unlisted is not listed in Estimands.All", error.Message);
    }

    private void AssertKept<T>(Action<ResultWriter, T[]> write, Func<ResultReader, T[]> read)
    {
        T[] items = [.. Enumerable.Range(0, 50).Select(_ => (T)Any(typeof(T))!)];

        var stored = Binary.Encode(writer => write(new ResultWriter(writer), items));

        var found = Binary.Decode(stored, reader => read(new ResultReader(reader)));
        Assert.Equal(JsonSerializer.Serialize(items), JsonSerializer.Serialize(found));
    }

    private object? Any(Type type) =>
        type switch
        {
            _ when type == typeof(string) => $"text {_random.Next(200)}",
            _ when type == typeof(double) => _random.NextDouble(),
            _ when type == typeof(double?) => _random.Next(4) == 0 ? null : _random.NextDouble(),
            _ when type == typeof(int) => _random.Next(),
            _ when type == typeof(bool) => _random.Next(2) == 0,
            _ when type == typeof(ResultStatus) => (ResultStatus)_random.Next(4),
            _ when type == typeof(Estimand) => Estimands.All[_random.Next(Estimands.All.Length)],
            { IsArray: true } => AnyArray(type.GetElementType()!),
            { IsGenericType: true } => AnyArray(type.GenericTypeArguments.Single()),
            _ => AnyRecord(type),
        };

    private Array AnyArray(Type element)
    {
        var items = Array.CreateInstance(element, _random.Next(4));
        for (var index = 0; index < items.Length; index++)
            items.SetValue(Any(element), index);
        return items;
    }

    private object AnyRecord(Type type)
    {
        var record = System.Runtime.CompilerServices.RuntimeHelpers.GetUninitializedObject(type);
        foreach (var property in type.GetProperties())
            property.SetValue(record, Any(property.PropertyType));
        return record;
    }

    private sealed record Unlisted() : Estimand("unlisted");
}
