namespace CounterfactualDensity.Data;

/// <summary>How the work of reading is divided. It changes nothing of what is read or refused.</summary>
/// <param name="PieceBytes">The most text that a thread splits at a time. With 0, text is read a row at a time.</param>
internal sealed record ReadingPace(int Threads = 1, int PieceBytes = 1 << 20);
