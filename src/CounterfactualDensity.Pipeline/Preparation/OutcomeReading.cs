using CounterfactualDensity.Data.Columns;
using CounterfactualDensity.Data.Values;
using CounterfactualDensity.Diagnostics;
using CounterfactualDensity.Pipeline.Studies;

namespace CounterfactualDensity.Pipeline.Preparation;

/// <summary>Reasons to doubt every estimate of an outcome, from what its cells hold.</summary>
internal static class OutcomeReading
{
    public const string MissingCode = "missing_code";
    public const string DetectionLimit = "detection_limit";

    public static IEnumerable<Check> Checks(TableColumn column, double[] values, OutcomeSpec spec)
    {
        // A value that the study names as a point mass is meant.
        var limits = column.Limits;
        double[] meant = [.. spec.Atoms ?? [], .. limits.Lower, .. limits.Upper];
        var codes = Array.FindAll(SuspectCodes.In(values), code => !meant.Contains(code));
        if (codes.Length > 0)
            yield return Failed(
                MissingCode,
                $"{SuspectCodes.Advice(column.Name, codes)} If it is real, list it under the outcome's `atoms`."
            );

        if (column.HasBlankedLimit)
        {
            yield return Failed(
                DetectionLimit,
                $"A detection limit is declared missing in '{column.Name}', "
                    + "which drops the lowest or highest outcomes. "
                    + "Such values are not missing: remove the limit from the codes, and they count as a point mass."
            );
        }

        if (limits.Any && Array.Exists(values, value => value < limits.Floor || value > limits.Ceiling))
        {
            yield return Failed(
                DetectionLimit,
                $"Some values of '{column.Name}' lie beyond another row's detection limit, "
                    + "so their order is not known. "
                    + "Write all of them as beyond that one limit."
            );
        }

        Check Failed(string name, string caution) => new(null, name, column.Name, double.NaN, double.NaN, caution);
    }
}
