using System.Globalization;
using CounterfactualDensity.Data.Values;

namespace CounterfactualDensity.Data.Tables;

/// <summary>One entry under a study's <c>where:</c>: either levels or a range. A blank fails it.</summary>
/// <param name="Levels">As the user typed them. Null for a range.</param>
internal sealed record RowTest(string Column, IReadOnlyList<string>? Levels, RangeEnd? Min = null, RangeEnd? Max = null)
{
    /// <summary>How a message starts. Messages reach logs, so none repeats a value of the test.</summary>
    public string Subject() => $"where, the test of {Names.Quote(Column)}";
}

/// <param name="Value">For a date, days since 1970.</param>
internal sealed record RangeEnd(double Value, bool IsDate = false)
{
    private const string DateForm = "yyyy-MM-dd";

    /// <summary>Null unless it is like 2024-02-01, which no reader can take for another day.</summary>
    public static RangeEnd? OfDate(string? text) =>
        DateTime.TryParseExact(text?.Trim(), DateForm, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? new RangeEnd(DateText.Days(date), IsDate: true)
            : null;

    public override string ToString() =>
        IsDate
            ? DateTime.UnixEpoch.AddDays(Value).ToString(DateForm, CultureInfo.InvariantCulture)
            : NumberParser.Canonical(Value);
}
