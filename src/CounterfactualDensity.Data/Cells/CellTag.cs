namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// The first byte of a stored cell. Below <see cref="First"/> it is the length of the UTF-8 text that follows, and 0 is
/// a blank.
/// </summary>
internal static class CellTag
{
    public const byte First = Repeats;

    /// <summary>Not a cell: an int follows, for how many more rows the cell before it stands.</summary>
    public const byte Repeats = 250;
    public const byte Code = 251;
    public const byte Limit = 252;
    public const byte LongText = 253;
    public const byte Number = 254;
    public const byte Date = 255;

    public static Absence? AbsenceOf(byte tag) =>
        tag switch
        {
            0 => Absence.Blank,
            Code => Absence.DeclaredCode,
            Limit => Absence.DeclaredLimit,
            _ => null,
        };
}
