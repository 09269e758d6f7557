using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace CounterfactualDensity.Data.Values;

/// <summary>A time of day or a duration: 13:45, 1:45:30 PM, 36:15:00, 2 days 03:00:00, 1h 30m or PT1H30M.</summary>
/// <param name="HasTwoFields">
/// Like 12:30, which is taken for hours and minutes, and could be minutes and seconds.
/// </param>
internal readonly partial record struct DurationText(double Days, bool HasTwoFields)
{
    public static bool TryParse(ReadOnlySpan<byte> bytes, out DurationText duration)
    {
        duration = default;
        if (
            bytes.Length is < 2 or > 48
            || !(
                char.IsAsciiDigit((char)bytes[0])
                || bytes.StartsWith("PT"u8)
                || bytes is [(byte)'P' or (byte)'-', >= (byte)'0' and <= (byte)'9', ..]
            )
        )
            return false;

        var text = UnicodeForm.Key(Encoding.UTF8.GetString(bytes));
        var clock = Clock().Match(text);
        var fields = (clock.Success ? clock : Lettered().Match(text)).Groups;
        if (!fields[0].Success)
            return false;

        var hours = Field("h");
        if (fields["half"].Success)
            hours = hours % 12 + (fields["half"].Value is "p" or "P" ? 12 : 0);
        var withinDay = (hours * 3600 + Field("m") * 60 + Field("s")) / 86_400;

        // Python writes minus one hour as -1 days +23:00:00.
        var days = Field("d") + (fields["minus"].Success ? -withinDay : withinDay);
        duration = new DurationText(
            days,
            clock.Success && !fields["s"].Success && !fields["half"].Success && !fields["d"].Success
        );
        return true;

        double Field(string name) =>
            fields[name].Success ? double.Parse(fields[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
    }

    [GeneratedRegex(
        @"^((?<d>-?[0-9]+) days?,? )?(\+|(?<minus>-))?(?<h>[0-9]{1,4}):(?<m>[0-5][0-9])"
            + @"(:(?<s>[0-5][0-9]([.,][0-9]+)?))?( ?(?<half>[aApP])\.?[mM]\.?)?$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Clock();

    // Years and months have no fixed length, so they are not read. A lone m could be months.
    [GeneratedRegex(
        @"^(P(?=.*[0-9])((?<d>[0-9]+)D)?(T((?<h>[0-9]+)H)?((?<m>[0-9]+)M)?((?<s>[0-9]+(\.[0-9]+)?)S)?)?"
            + @"|((?<d>[0-9]+) ?(d|days?) ?)?((?<h>[0-9]+) ?(h|hrs?|hours?) ?)?"
            + @"((?<m>[0-9]+) ?(mins?|minutes?|(?(h)m|m(?=.*s$))) ?)?"
            + @"((?<s>[0-9]+(\.[0-9]+)?) ?(s|secs?|seconds?))?)$",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Lettered();
}
