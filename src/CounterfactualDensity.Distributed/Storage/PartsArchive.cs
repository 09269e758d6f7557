using System.Formats.Tar;
using CounterfactualDensity.Data;

namespace CounterfactualDensity.Distributed.Storage;

/// <summary>A folder of parts travels and rests as one tar file.</summary>
internal static class PartsArchive
{
    public const string MediaType = "application/x-tar";

    public static FileStream Pack(string folder)
    {
        var archive = Scratch.NewFile();
        using (var writer = new TarWriter(archive, leaveOpen: true))
        {
            foreach (var name in DataFile.Parts(folder))
            {
                using var part = DataFile.Open(Path.Combine(folder, name));
                writer.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = part });
            }
        }

        archive.Position = 0;
        return archive;
    }

    /// <summary>Takes plain files only, and only into the folder.</summary>
    public static void Unpack(Stream archive, string folder)
    {
        Directory.CreateDirectory(folder);
        try
        {
            using var reader = new TarReader(archive, leaveOpen: true);
            for (var count = 1; reader.GetNextEntry() is { } entry; count++)
            {
                if (entry.EntryType is TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes)
                    continue;
                if (
                    entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.V7RegularFile)
                    || count > DataLimits.Parts
                )
                {
                    throw new InputException(
                        $"An archive of parts may hold only plain files, and at most {DataLimits.Parts} of them."
                    );
                }

                using var part = CreatePart(folder, entry.Name);
                entry.DataStream?.CopyTo(part);
            }
        }
        catch (Exception error)
            when (error is InvalidDataException or EndOfStreamException or FormatException or NotSupportedException)
        {
            throw new InputException("The archive of parts is not a whole tar file.");
        }
    }

    public static FileStream CreatePart(string folder, string name)
    {
        if (name.Split('/').Any(segment => segment is "" or ".." || segment.AsSpan().IndexOfAny('\\', ':', '\0') >= 0))
        {
            throw new InputException("A part's name must be a relative path that stays inside its folder.");
        }

        var path = Path.Combine(folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return File.Create(path);
    }
}
