using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Tells of the rows that are left out of the study, or out of a column's subgroups.</summary>
internal static class RowNotices
{
    public static IEnumerable<DataNotice> Of(Study study, LeftOutRows leftOut, Partition[] partitions)
    {
        const string ZeroWeight = "have a weight of 0 and are left out.";
        DataNotice[] ofFile =
        [
            .. study.Where.Zip(leftOut.FailedTests, (test, rows) =>
                new DataNotice($"fail the test of '{test.Column}' under where and are left out.", rows)
            ),
            new(ZeroWeight, leftOut.WithoutCount),
        ];
        DataNotice[] ofPeople =
        [
            new("have no treatment and are left out.", leftOut.WithoutTreatment),
            new(ZeroWeight, leftOut.WithoutWeight),
            .. partitions.Select(partition => new DataNotice(
                $"have no '{partition.Column}' and are in none of its subgroups.",
                partition.Codes.AsSpan().Count(PreparedData.Nowhere)
            )),
        ];
        return [.. ofFile.Where(HasRows), .. Frequencies(study), .. ofPeople.Where(HasRows)];
    }

    private static bool HasRows(DataNotice notice) => notice.Rows > 0;

    private static IEnumerable<DataNotice> Frequencies(Study study)
    {
        if (study.WeightKind != WeightKind.Frequency)
            yield break;
        yield return new DataNotice(
            $"A row of the file counts as often as '{study.Weights}' says, so each row that is analysed is one person."
        );
    }
}
