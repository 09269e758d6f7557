using System.Runtime.CompilerServices;
using CounterfactualDensity.Learners;

namespace CounterfactualDensity.Influence;

/// <summary>What the diagnostics need of the current row, worked out once for all the subgroups that hold it.</summary>
internal sealed class RowDiagnostics
{
    public RowDiagnostics(RowSet rows)
    {
        Terms = BalanceTerm.Of(rows.Covariates);
        Values = new double[Terms.Length];
        Squares = new double[Terms.Length];
        LogBins = new int[rows.Arms];
    }

    public BalanceTerm[] Terms { get; }

    /// <summary>[Terms].</summary>
    public double[] Values { get; }

    /// <summary>[Terms].</summary>
    public double[] Squares { get; }

    /// <summary>By arm: see <see cref="DiagnosticSums.LogBinOf"/>.</summary>
    public int[] LogBins { get; }

    public void Describe(RowInfluence row)
    {
        for (var index = 0; index < Terms.Length; index++)
        {
            var term = Terms[index];
            var column = row.Block.Covariates[Terms[index].Covariate];
            var code = column.Codes[row.Row];
            double value =
                term.Code == BalanceTerm.OwnValue
                    ? column.Bins.Values[code]
                    : Unsafe.BitCast<bool, byte>(code == term.Code);
            Values[index] = value;
            Squares[index] = value * value;
        }

        for (var arm = 0; arm < LogBins.Length && row.Tilt > 0; arm++)
            LogBins[arm] = DiagnosticSums.LogBinOf(row.Block.ObservedInArm(row.Row, arm) / row.Tilt);
    }
}
