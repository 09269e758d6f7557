using CounterfactualDensity.Effects;
using CounterfactualDensity.Inference;
using CounterfactualDensity.Pipeline.Planning;
using CounterfactualDensity.Pipeline.Quantities;
using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Pipeline.Aggregation;

/// <summary>Each arm against the reference, as whole distributions: the equality test and the distances.</summary>
internal static class EffectRows
{
    public static void Add(AnalysisPlan analysis, CrossFit fit, TaskResults tasks, RowWriter rows)
    {
        var design = analysis.Design;
        foreach (var arm in analysis.Contrasts)
        {
            rows.Add(rows.Against(arm, Estimands.EqualityTest), EqualityTest.Run(fit, arm, design.Reference));
            foreach (var (distance, task) in design.Study.Distances.Zip(analysis.Effects.GetValueOrDefault(arm, [])))
            {
                var name = rows.Against(arm, Estimands.Distance, distance.Name);
                if (tasks.FailureOf([task.Key]) is { } failure)
                {
                    rows.Withhold(name, ResultStatus.Failed, failure);
                    continue;
                }

                var effect = tasks.Read(task, EffectFit.Read);
                rows.Add(name, effect.Estimate, effect.PlugIn);
            }
        }
    }
}
