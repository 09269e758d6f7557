using Microsoft.Win32.SafeHandles;

namespace CounterfactualDensity.Data.Cells;

/// <summary>
/// A temporary file, made on first use. It holds patients' data, so only its owner can open it and it cannot outlive
/// the process.
/// </summary>
/// <param name="share">Read, for a file that will be opened by <see cref="OwnPath"/>.</param>
internal sealed class SpillFile(FileShare share = FileShare.None) : IDisposable
{
    private readonly Lock _writing = new();
    private FileStream? _file;
    private SafeFileHandle? _handle;
    private long _length;

    /// <summary>Opens the file from within this process, once it has been written to.</summary>
    public string OwnPath =>
        OperatingSystem.IsWindows()
            ? _file!.Name
            : $"{(OperatingSystem.IsLinux() ? "/proc/self" : "/dev")}/fd/{_handle!.DangerousGetHandle()}";

    /// <summary>Returns the offset at which the bytes stand. Calls may run at once.</summary>
    public long Append(ReadOnlySpan<byte> bytes)
    {
        try
        {
            long offset;
            lock (_writing)
            {
                _handle ??= (_file = Create()).SafeFileHandle;
                offset = _length;
                _length += bytes.Length;
            }

            RandomAccess.Write(_handle, bytes, offset);
            return offset;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SpillException(error);
        }
    }

    public void Read(long offset, Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var count = RandomAccess.Read(_handle!, bytes, offset);
            if (count == 0)
                throw new EndOfStreamException("The temporary file of columns was cut short.");
            offset += count;
            bytes = bytes[count..];
        }
    }

    public void Dispose() => _file?.Dispose();

    private FileStream Create()
    {
        var path = Path.Combine(Path.GetTempPath(), "cfdensity-" + Path.GetRandomFileName());
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = share,
            BufferSize = 0,
        };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new FileStream(path, options);
        }

        // Elsewhere DeleteOnClose would not survive a kill, so the name goes before any byte is written.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }
}
