using CounterfactualDensity.Numerics;

namespace CounterfactualDensity.Learners;

/// <summary>
/// The part of a predictor that needs no trees: main effects, clear products, and effects that differ by arm.
/// </summary>
/// <param name="withProducts">The additive model fitted again with the products. Null if there are none.</param>
internal sealed class Regression(
    AdditiveModel mainEffects,
    Interactions products,
    AdditiveModel? withProducts,
    ArmAdditive? modifiers
)
{
    private const int CosinesOfProduct = 3;

    public AdditiveModel MainEffects => mainEffects;

    /// <summary>The additive model of the covariates with the products.</summary>
    public AdditiveModel Additive => withProducts ?? mainEffects;

    /// <param name="byArm">Whether the last covariate is the arm, and other effects may differ by it.</param>
    public static Regression Fit(Sample sample, AdditiveModel mainEffects, ColumnTerms[] terms, Loss loss, bool byArm)
    {
        // The modifiers come first: where covariates predict the arm, a modifier looks like a product.
        var plain = new Regression(mainEffects, Interactions.None, null, Modifiers(sample, mainEffects, terms));
        var factors = mainEffects.ByImportance(sample.Rows.Covariates, Gather.All(terms.Length - (byArm ? 1 : 0)));
        var products = Interactions.Find(loss.Residuals(sample, plain.Predict(sample.Rows).Parts.Sum()), factors);
        if (products.Count == 0)
            return plain;

        var extended = sample with { Rows = products.AddTo(sample.Rows) };
        var added = extended.Rows.Covariates.Take(products.Count);
        ColumnTerms[] allTerms = [.. added.Select(column => ColumnTerms.Of(column.Bins, CosinesOfProduct)), .. terms];
        var refitted = new AdditiveFit(extended, allTerms, loss).Run();
        return new Regression(mainEffects, products, refitted, Modifiers(extended, refitted, allTerms));

        ArmAdditive? Modifiers(Sample own, AdditiveModel shared, ColumnTerms[] ownTerms) =>
            byArm ? ArmAdditive.Fit(loss.Residuals(own, shared.Predict(own.Rows)), ownTerms) : null;
    }

    public static Regression Read(BinaryReader reader) =>
        new(
            AdditiveModel.Read(reader),
            Interactions.Read(reader),
            reader.ReadBoolean() ? AdditiveModel.Read(reader) : null,
            reader.ReadBoolean() ? ArmAdditive.Read(reader) : null
        );

    public void Write(BinaryWriter writer)
    {
        mainEffects.Write(writer);
        products.Write(writer);
        writer.Write(withProducts is not null);
        withProducts?.Write(writer);
        writer.Write(modifiers is not null);
        modifiers?.Write(writer);
    }

    /// <summary>The rows with the products among their covariates, and their predictions.</summary>
    public (RowSet Extended, PredictionParts Parts) Predict(RowSet rows)
    {
        var additive = mainEffects.Predict(rows);
        var extended = products.AddTo(rows);
        var flexible = withProducts?.Predict(extended) ?? new float[rows.Count];
        for (var row = 0; withProducts is not null && row < flexible.Length; row++)
            flexible[row] -= additive[row];
        modifiers?.AddTo(flexible, extended);
        return (extended, new PredictionParts(additive, flexible));
    }
}
