using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using CounterfactualDensity.Pipeline.Running;

namespace CounterfactualDensity.Deploy.Tests.Packaging;

public sealed class NoticeTests
{
    private readonly Dictionary<string, string> _shipped = Dependencies.Of(AppContext.BaseDirectory);

    [Fact]
    public void Every_shipped_package_has_a_notice()
    {
        Assert.Contains("LightGBM", _shipped.Keys);
        Assert.Empty(_shipped.Keys.Except(Notices.Licences.Keys));
    }

    [Fact]
    public void A_notice_gives_the_licence_that_its_package_declares()
    {
        var declared = _shipped
            .Select(package => (Name: package.Key, Licence: DeclaredLicence(package.Key, package.Value)))
            .Where(package => package.Licence is not null)
            .ToList();

        Assert.NotEmpty(declared);
        Assert.All(declared, package => Assert.Equal(package.Licence, Notices.Licences[package.Name]));
    }

    [Fact]
    public void Every_licence_that_is_named_has_its_text()
    {
        var named = Notices.Licences.Values.SelectMany(expression => expression.Split(" OR ")).ToHashSet();
        var texts = Directory.GetFiles(Notices.Folder).Select(Path.GetFileNameWithoutExtension);

        Assert.Contains("MIT", named);
        Assert.Empty(named.Except(texts));
    }

    [SkippableTheory]
    [InlineData("CounterfactualDensity", "")]
    [InlineData("cfdensity", "")]
    [InlineData("cfdensity.any", "Microsoft.ML/THIRD-PARTY-NOTICES.TXT")]
    [InlineData("cfdensity.RUNTIME", "Microsoft.ML/THIRD-PARTY-NOTICES.TXT")]
    public void A_NuGet_package_holds_the_notices_and_a_readme(string package, string ofADependency)
    {
        var name = package.Replace("RUNTIME", BuiltPackages.Runtime, StringComparison.Ordinal);
        using var zip = ZipFile.OpenRead(BuiltPackages.PathOf($"{name}.{Reconciler.ProductVersion}.nupkg"));
        var notices = zip
            .Entries.Select(entry => entry.FullName.Split("third-party/"))
            .Where(parts => parts.Length == 2)
            .Select(parts => parts[1]);
        var expected = Directory.GetFiles(Notices.Folder).Select(Path.GetFileName).Append(ofADependency);

        Assert.Empty(expected.Where(file => file != "").Except(notices));
        using var manifest = zip.GetEntry($"{name}.nuspec")!.Open();
        Assert.NotNull(zip.GetEntry(Element(XDocument.Load(manifest), "readme")!.Value));
    }

    /// <summary>Null for a package that gives a file or an address instead.</summary>
    private static string? DeclaredLicence(string name, string version)
    {
        var assets = File.ReadAllText(Repository.PathOf("src/CounterfactualDensity.Cli/obj/project.assets.json"));
        var id = name.ToLowerInvariant();
        var manifest = JsonNode.Parse(assets)!["packageFolders"]!
            .AsObject()
            .Select(folder => Path.Combine(folder.Key, id, version, $"{id}.nuspec"))
            .First(File.Exists);
        var licence = Element(XDocument.Load(manifest), "license");
        return (string?)licence?.Attribute("type") == "expression" ? licence.Value : null;
    }

    private static XElement? Element(XDocument manifest, string name) =>
        manifest.Descendants().FirstOrDefault(element => element.Name.LocalName == name);
}
