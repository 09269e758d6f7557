namespace CounterfactualDensity.Data.Text;

/// <summary>What every row of a text file must be like.</summary>
/// <param name="Width">Its fields.</param>
/// <param name="Offset">The field of the header's first column: 1 after a row name.</param>
/// <param name="Named">The fields from this one on have no column, and must be blank.</param>
internal sealed record RowForm(byte Delimiter, int Width, int Offset, int Named, bool MustBeUtf8)
{
    public bool Fits(Record record) => record.Count == Width && !(Width > Named && record.HasValueFrom(Named));
}
