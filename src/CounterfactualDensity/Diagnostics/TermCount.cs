namespace CounterfactualDensity.Diagnostics;

/// <summary>
/// Finds covariates that are too many for the rows. The ridge must then shrink their effects to keep its noise in
/// bounds, and part of their confounding stays, too thinly spread for any check of balance to show.
/// </summary>
internal static class TermCount
{
    public const string Name = "terms_per_row";

    // The ridge shrinks from 0.4 terms for each training row, which is 0.32 for each row with five folds.
    private const double Limit = 0.5;

    /// <summary>Null unless there are too many.</summary>
    /// <param name="terms">The coefficients of a linear model in the covariates.</param>
    /// <param name="rows">Those with an outcome, in all subgroups.</param>
    public static Check? Check(int terms, int rows) =>
        terms > Limit * rows
            ? new Check(
                null,
                Name,
                "",
                (double)terms / rows,
                Limit,
                "The covariates and their levels are too many for the rows, so part of their confounding may be left. "
                    + "Group them, or leave out those that are not confounders."
            )
            : null;
}
