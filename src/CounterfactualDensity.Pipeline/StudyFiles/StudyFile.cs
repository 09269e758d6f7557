using System.Text;
using System.Text.Json;
using CounterfactualDensity.Data;
using CounterfactualDensity.Data.Text;
using CounterfactualDensity.Pipeline.Studies;
using CounterfactualDensity.Pipeline.Yaml;

namespace CounterfactualDensity.Pipeline.StudyFiles;

/// <summary>
/// Study files, in YAML or JSON. Every fault is an <see cref="InputException"/> with a line for each.
/// </summary>
internal static class StudyFile
{
    /// <summary>A data path comes back absolute, resolved against the study file's folder.</summary>
    public static Study Load(string path)
    {
        var study = Parse(ReadText(path), path);
        return study with
        {
            Data = study.Data with
            {
                Location = Resolve(study.Data.Location, Path.GetDirectoryName(Path.GetFullPath(path))!),
            },
        };
    }

    public static Study Parse(string text, string sourceName)
    {
        CheckSize(text.Length, sourceName);
        if (YamlTree.Parse(text, sourceName) is not MapNode root)
        {
            throw new InputException(
                $"{sourceName} is not a study file: it needs the keys data, treatment, "
                    + "outcomes and covariates, each followed by a colon and a space. "
                    + "To draft one from a data file, run: cfdensity init FILE"
            );
        }

        var faults = new Faults(sourceName);
        var study = StudyReader.Read(new Field(root, "", "the study", faults));
        foreach (var rule in StudyRules.Broken(study))
            faults.Add(rule);
        faults.ThrowIfAny();
        return study;
    }

    /// <summary>Writes one JSON object, from which <see cref="Parse"/> reads the same study.</summary>
    public static void Write(Study study, Utf8JsonWriter writer) => new StudyWriter(writer).Write(study);

    private static string ReadText(string path)
    {
        using var file = DataFile.Open(path);
        CheckSize(file.Length, path);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        try
        {
            return TextEncodings.Decode(bytes);
        }
        catch (DecoderFallbackException error)
        {
            throw new InputException(
                $"{path} is cut short, or is not in the encoding that it starts in. Save it again as UTF-8.",
                error
            );
        }
    }

    private static void CheckSize(long size, string source)
    {
        if (size <= StudyLimits.FileBytes)
            return;
        throw new InputException(
            $"{source} is larger than {StudyLimits.FileBytes >> 20} MB, which is the limit for a study file. "
                + "If it is the data, draft a study with: cfdensity init FILE"
        );
    }

    private static string Resolve(string location, string folder)
    {
        if (
            location.Contains("://", StringComparison.Ordinal)
            || location.StartsWith("upload:", StringComparison.Ordinal)
        )
            return location;
        if (location.StartsWith("~/", StringComparison.Ordinal))
            location = Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), location[2..]);
        var path = Path.GetFullPath(location, folder);

        // A study written on Windows says data\cohort.csv.
        return location.Contains('\\') && !Path.Exists(path)
            ? Path.GetFullPath(location.Replace('\\', '/'), folder)
            : path;
    }
}
