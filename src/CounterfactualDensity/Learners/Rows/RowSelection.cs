namespace CounterfactualDensity.Learners;

/// <summary>Some rows to take from many columns.</summary>
internal sealed class RowSelection(int[] rows)
{
    private readonly Lazy<int[]?> _places = new(() => PlacesOf(rows));

    public int[] Rows => rows;

    /// <summary>
    /// Where each row up to the last one taken goes, or -1. It lets a sparse column visit only its own entries.
    /// Null unless the rows rise.
    /// </summary>
    public int[]? Places => _places.Value;

    private static int[]? PlacesOf(int[] rows)
    {
        for (var place = 1; place < rows.Length; place++)
        {
            if (rows[place] <= rows[place - 1])
                return null;
        }

        var places = new int[rows.Length == 0 ? 0 : rows[^1] + 1];
        Array.Fill(places, -1);
        for (var place = 0; place < rows.Length; place++)
            places[rows[place]] = place;
        return places;
    }
}
