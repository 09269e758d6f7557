namespace CounterfactualDensity.Data.Tests.Statistical;

/// <summary>Writes the visits as a .dta file. From format 117 the site is a strL, stored once for each value.</summary>
internal sealed class StataBytes(int release, bool isBigEndian)
{
    private const long TaggedMissing = 0x7FE0_0100_0000_0000;

    private readonly ByteList _file = new(isBigEndian);
    private readonly List<long> _map = [0];

    private bool IsTagged => release >= 117;

    private int NameBytes => release >= 118 ? 129 : 33;

    /// <summary>The older formats hold no text longer than 244 bytes.</summary>
    public static List<Visit> Rows(int release) =>
        [.. Visit.All.Where(visit => release >= 117 || visit.Site.Length <= 244)];

    public static byte[] Of(int release, bool isBigEndian)
    {
        var draft = new StataBytes(release, isBigEndian);
        draft.Write(new long[14]);
        return new StataBytes(release, isBigEndian).Write([.. draft._map]);
    }

    private byte[] Write(long[] map)
    {
        var rows = Rows(release);
        WriteHeader(rows.Count);
        Section("map", () => _file.Integers(8, IsTagged ? map : []));
        long[] types = IsTagged ? [65526, 65529, 32768, 65528] : [255, 252, 20, 253];
        Section("variable_types", () => _file.Integers(IsTagged ? 2 : 1, types));
        List("varnames", NameBytes, "dose", "arm", "site", "seen");
        Section("sortlist", () => _file.Integers(release == 119 ? 4 : 2, new long[5]));
        List(
            "formats",
            release switch
            {
                113 => 12,
                < 118 => 49,
                _ => 57,
            },
            "%9.0g",
            "%8.0g",
            "%9s",
            "%td"
        );
        List("value_label_names", NameBytes, "", "arms", "", "");
        List("variable_labels", release >= 118 ? 321 : 81, "Dose", "", "", "");
        Section("characteristics", () => _file.Text("", IsTagged ? 0 : 5));
        Section("data", () => rows.ForEach(visit => WriteRow(visit, rows)));
        Section("strls", () => WriteLongTexts(IsTagged ? rows : []));
        Section("value_labels", WriteLabels);
        _map.Add(_file.Count);
        _map.Add(_file.Text(IsTagged ? "</stata_dta>" : "").Count);
        return _file.ToArray();
    }

    private void WriteHeader(int rows)
    {
        if (!IsTagged)
        {
            _file.Integers(1, release, isBigEndian ? 1 : 2, 1, 0).Integers(2, 4).Integers(4, rows).Text("", 81 + 18);
            return;
        }

        _file.Text($"<stata_dta><header><release>{release}</release>");
        _file.Text($"<byteorder>{(isBigEndian ? "MSF" : "LSF")}</byteorder>");
        _file.Text("<K>").Integers(release == 119 ? 4 : 2, 4).Text("</K>");
        _file.Text("<N>").Integers(release == 117 ? 4 : 8, rows).Text("</N>");
        _file.Text("<label>").Integers(release == 117 ? 1 : 2, 6).Text("Visits</label>");
        _file.Text("<timestamp>\0</timestamp></header>");
    }

    private void WriteRow(Visit visit, List<Visit> rows)
    {
        _file.Integers(8, visit.Dose is { } dose ? BitConverter.DoubleToInt64Bits(dose) : TaggedMissing);
        _file.Integers(2, visit.Arm);
        var variableBytes = release switch
        {
            117 => 4,
            118 => 2,
            _ => 3,
        };
        if (!IsTagged)
            _file.Text(visit.Site + "\0", 20, padding: '?');
        else if (visit.Site.Length == 0)
            _file.Integers(8, 0);
        else
            _file.Integers(variableBytes, 3).Integers(8 - variableBytes, FirstWith(visit, rows));
        _file.Integers(4, visit.Seen);
    }

    private static int FirstWith(Visit visit, List<Visit> rows) => 1 + rows.FindIndex(row => row.Site == visit.Site);

    private void WriteLongTexts(List<Visit> rows)
    {
        foreach (var visit in rows.Where(row => row.Site.Length > 0).DistinctBy(row => row.Site))
        {
            var text = visit.SiteInUtf8 + "\0";
            _file.Text("GSO").Integers(4, 3).Integers(release == 117 ? 4 : 8, FirstWith(visit, rows));
            _file.Integers(1, 130).Integers(4, text.Length).Text(text);
        }
    }

    private void WriteLabels()
    {
        const string Labels = "usual\0new\0";
        _file.Text(IsTagged ? "<lbl>" : "").Integers(4, 24 + Labels.Length).Text("arms", NameBytes + 3);
        _file.Integers(4, 2, Labels.Length, 0, 6, 1, 2).Text(Labels).Text(IsTagged ? "</lbl>" : "");
    }

    private void List(string tag, int width, params string[] entries) =>
        Section(tag, () => Array.ForEach(entries, entry => _file.Text(entry, width)));

    private void Section(string tag, Action write)
    {
        _map.Add(_file.Count);
        _file.Text(IsTagged ? $"<{tag}>" : "");
        write();
        _file.Text(IsTagged ? $"</{tag}>" : "");
    }
}
