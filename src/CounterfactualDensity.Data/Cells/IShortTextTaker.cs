using System.Runtime.Intrinsics;

namespace CounterfactualDensity.Data.Cells;

/// <summary>The body of the loop in <see cref="CellCursor.TakeShortTexts"/>. A struct, so that it is inlined.</summary>
internal interface IShortTextTaker
{
    /// <summary>False leaves the run to the cursor's next move.</summary>
    /// <param name="text">Anything may follow its <paramref name="length"/>.</param>
    bool TryTake(Vector128<byte> text, int length, int firstRow, int rows);
}
