namespace CounterfactualDensity.Data.Cells;

/// <summary>The temporary folder is at fault, not the data file.</summary>
internal sealed class SpillException(Exception cause)
    : IOException(
        $"The temporary folder {Path.GetTempPath()} cannot hold the data's columns. "
            + "Free some space, or set TMPDIR to another folder.",
        cause
    );
