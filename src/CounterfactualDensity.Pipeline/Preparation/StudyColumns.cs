using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Tables;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>
/// What a study asks of a data file. For shared reading its columns fall into groups: one for those that make the
/// cohort, one for the subgroups, and then neighbouring outcomes and covariates.
/// </summary>
/// <param name="onlyGroup">Skips the columns that the work on this group does not need.</param>
internal sealed class StudyColumns(Study study, int? onlyGroup = null)
{
    public const int CohortGroup = 0;
    public const int FirstGroup = 2;

    private const int SubgroupsGroup = 1;
    private const int MostGroups = 32;

    public Study Study => study;

    /// <summary>With names in the place of patterns, once the header is known.</summary>
    public Study Expanded
    {
        get => field ?? study;
        private set;
    }

    /// <summary>Treatment, outcomes, events, covariates, weight, cluster and subgroups.</summary>
    public ColumnRequest[][] ByRole { get; private set; } = [];

    public IEnumerable<ColumnRequest> All => ByRole.SelectMany(role => role);

    /// <summary>How many groups the outcomes and covariates make. Some may be empty.</summary>
    public static int Groups(Study study) =>
        study.Covariates.Any(NamePattern.MayBe)
            ? MostGroups
            : Math.Min(MostGroups, study.Outcomes.Count + study.Covariates.Count + study.Subgroups.Count);

    public TableRequest Request(int threads, int mostRows = int.MaxValue)
    {
        var frequency = study.WeightKind == WeightKind.Frequency ? study.Weights : null;
        return new TableRequest(
            [.. Requests(study).SelectMany(role => role).Select(column => column.Name)],
            ColumnsOf,
            new RowChoice(study.Where, frequency, mostRows)
        )
        {
            Pace = new ReadingPace(threads),
        };
    }

    private ColumnRequest[] ColumnsOf(IReadOnlyList<string> header)
    {
        Expanded = CovariatePatterns.Expand(study, header);
        CovariatePatterns.CheckCategorical(Expanded);
        var roles = Requests(Expanded);
        // An outcome is counted in each subgroup.
        var needsSubgroups = onlyGroup == CohortGroup || Array.Exists(roles[1], outcome => outcome.Group == onlyGroup);
        bool IsNeeded(int group) =>
            onlyGroup is null
            || group == onlyGroup
            || group == CohortGroup
            || (group == SubgroupsGroup && needsSubgroups);

        ByRole = Array.ConvertAll(roles, role =>
            Array.ConvertAll(role, column => column with { IsSkipped = !IsNeeded(column.Group) })
        );
        return [.. All];
    }

    private ColumnRequest[][] Requests(Study named)
    {
        // An effect within a subgroup is identified only given the column that defines the subgroup.
        var names = named.Covariates.Concat(named.Subgroups.Select(subgroup => subgroup.Column)).ToList();
        var categorical = named.Categorical.SelectMany(name => Names.FindAll(names, name)).ToHashSet();
        var groups = Groups(study);
        int GroupOf(int place) => FirstGroup + place * groups / (named.Outcomes.Count + names.Count);

        ColumnRequest Outcome(OutcomeSpec outcome, int index) =>
            new(outcome.Column, outcome.Event is null ? ColumnReading.Outcome : ColumnReading.Number, outcome.Levels)
            {
                Group = GroupOf(index),
            };

        ColumnRequest Covariate(string name, int index) =>
            new(name, categorical.Contains(index) ? ColumnReading.Codes : ColumnReading.Automatic)
            {
                Group = GroupOf(named.Outcomes.Count + index),
            };

        static ColumnRequest Subgroup(SubgroupSpec subgroup) =>
            new(subgroup.Column, subgroup.Breaks is null ? ColumnReading.Category : ColumnReading.Number)
            {
                Group = SubgroupsGroup,
            };

        return
        [
            [new(named.Treatment.Column, ColumnReading.Category)],
            [.. named.Outcomes.Select(Outcome)],
            [
                .. from outcome in named.Outcomes.Index()
                where outcome.Item.Event is not null
                select new ColumnRequest(outcome.Item.Event!.Column, ColumnReading.Category)
                {
                    Group = GroupOf(outcome.Index),
                },
            ],
            [.. names.Select(Covariate)],
            named is { Weights: { } weights, WeightKind: WeightKind.Sampling }
                ? [new(weights, ColumnReading.Number)]
                : [],
            named.Cluster is { } cluster ? [new(cluster, ColumnReading.Identifier)] : [],
            [.. named.Subgroups.Select(Subgroup)],
        ];
    }
}
