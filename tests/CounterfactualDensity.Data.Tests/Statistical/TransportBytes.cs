namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>
/// Writes the visits as a SAS transport file, with the arm cut to 3 bytes. Version 8 states its rows.
/// </summary>
internal static class TransportBytes
{
    public const int LibraryBytes = 240;

    public static byte[] Of(int version)
    {
        const string Time = "01JAN20:12:00:00";
        var file = new ByteList(isBigEndian: true);
        Header("LIBRARY", "LIBV8", "");
        file.Text("SAS     SAS     SASLIB  9.1     Linux", 64, ' ').Text(Time).Text(Time, 80, ' ');
        Header("MEMBER", "MEMBV8", "000000000000000001600000000140");
        Header("DSCRPTR", "DSCPTV8", "");
        file.Text("SAS     ").Text("VISITS", version == 8 ? 32 : 8, ' ');
        file.Text("SASDATA 9.1     Linux", version == 8 ? 24 : 48, ' ').Text(Time).Text(Time, 80, ' ');
        Header("NAMESTR", "NAMSTV8", "0000000004");
        Column("dose", 1, 8, "");
        Column("arm", 1, 3, "");
        Column("site", 2, Visit.SiteBytes, "");
        Column("seen", 1, 8, "YYMMDD");
        file.PadToMultiple(80, ' ');
        Header("OBS", "OBSV8", version == 8 ? $"{Visit.All.Count, 15}".PadRight(30) : "");
        foreach (var visit in Visit.All)
        {
            file.Integers(8, visit.Dose is { } dose ? Ibm(dose) : (long)'B' << 56).Integers(3, Ibm(visit.Arm) >> 40);
            file.Text(visit.SiteInUtf8, Visit.SiteBytes, ' ').Integers(8, Ibm(visit.Seen));
        }

        return file.PadToMultiple(80, ' ').ToArray();

        void Header(string kind, string kindInVersion8, string numbers) =>
            file.Text($"HEADER RECORD*******{(version == 8 ? kindInVersion8 : kind), -8}HEADER RECORD!!!!!!!")
                .Text(numbers, 30, '0')
                .Text("  ");

        void Column(string name, int type, int width, string format) =>
            file.Integers(2, type, 0, width, 0).Text(name, 48, ' ').Text(format, 8, ' ').Text("", 24).Text(name, 52);
    }

    private static long Ibm(double value)
    {
        if (value == 0)
            return 0;
        var power = (int)Math.Floor(Math.ILogB(value) / 4.0) + 1;
        var fraction = (long)Math.ScaleB(Math.Abs(value), 56 - 4 * power);
        return ((value < 0 ? 0x80L : 0) + 64 + power) << 56 | fraction;
    }
}
