namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Joins what was prepared apart, whether by one process or by many.</summary>
internal static class PreparedParts
{
    /// <param name="groups">In the study's order.</param>
    public static PreparedData Join(
        StudyTable table,
        PreparedCohort cohort,
        PreparedColumns[] groups,
        DataNotice? copies
    )
    {
        IEnumerable<T> All<T>(Func<PreparedColumns, List<T>> list) => groups.SelectMany(list);

        PreparedOutcome[] outcomes = [.. All(own => own.Outcomes)];
        PreparedCovariate[] covariates = [.. All(own => own.Covariates)];
        var outcomeCopies =
            from covariate in covariates.Zip(All(own => own.FirstRows), (own, rows) => (own.Name, Rows: rows))
            from outcome in outcomes.Zip(All(own => own.OutcomeRanks), (own, ranks) => (own.Name, Ranks: ranks))
            let check = outcome.Ranks.Check(covariate.Rows, covariate.Name)
            where check is not null
            select new CovariateCaution(outcome.Name, check);
        DataNotice?[] notices =
        [
            .. cohort.Notices,
            .. table.CaseNotices(),
            .. All(own => own.BinningNotices),
            .. table.ReadingNotices(),
            .. All(own => own.CheckNotices),
            copies,
        ];
        var summaries = new OrderedDictionary<string, ColumnSummary>();
        var ofOutcomes = All(own => own.OutcomeSummaries).DistinctBy(summary => summary.Name);
        foreach (var summary in cohort.Summaries.Concat(ofOutcomes).Concat(All(own => own.CovariateSummaries)))
            summaries[summary.Name] = summary;

        var (record, missing) = table.Describe();
        return new PreparedData(
            record,
            missing,
            table.Treatment.Name,
            cohort.Arms,
            cohort.ArmCodes,
            cohort.ArmRows,
            cohort.Arm,
            cohort.Weight,
            cohort.Cluster,
            covariates,
            cohort.Partitions,
            outcomes,
            cohort.Repeats,
            cohort.Halves,
            cohort.LeftOut,
            [.. notices.OfType<DataNotice>().Distinct()],
            [.. All(own => own.Cautions).Distinct(), .. outcomeCopies],
            [.. summaries.Values]
        );
    }
}
