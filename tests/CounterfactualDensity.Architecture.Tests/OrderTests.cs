namespace CounterfactualDensity.Architecture.Tests;

public sealed class OrderTests
{
    private static readonly Project Cli = Project.Named(Layout.Core + ".Cli");
    private static readonly Project Distributed = Project.Named(Layout.Core + ".Distributed");

    public static TheoryData<string> Projects => [.. Layout.Projects.Keys];

    [Fact]
    public void Every_project_is_listed() =>
        Assert.Equal(Layout.Projects.Keys.Order(), Project.Product.Select(project => project.Name).Order());

    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_folder_is_listed_and_every_type_is_found_in_one(string name)
    {
        var project = Project.Named(name);
        var written = project.Module.Types.Where(type =>
            type.Namespace.StartsWith(Layout.Core, StringComparison.Ordinal)
        );

        Assert.Equal(Layout.Projects[name].Order(), project.Files.Select(file => file.Folder).Distinct().Order());
        Assert.Empty(written.Except(project.Types.Select(type => type.Definition)));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_before_it(string name) =>
        Expect.None(Uses.Against(Layout.Projects[name], Project.Named(name)));

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_only_those_before_it(string name)
    {
        var later = Layout.Projects.Keys.Skip(Layout.Projects.IndexOf(name) + 1).Select(Project.Named);

        Expect.None(later.SelectMany(other => Uses.Between(Project.Named(name), other)));
    }

    [Fact]
    public void Reading_files_needs_no_statistics() =>
        Expect.None(Uses.Between(Project.Named(Layout.Core + ".Data"), Project.Named(Layout.Core)));

    [Fact]
    public void No_command_reaches_into_blob_storage_and_the_local_ones_only_open_locations()
    {
        var uses = Uses.Between(Cli, Distributed);

        Expect.None(uses.Where(use => use.Used.Folder == "Storage"));
        Assert.Equal(
            ["Locations"],
            uses.Where(use => use.Folder is "Run" or "Check").Select(use => use.Used.Folder).Distinct()
        );
    }

    [Fact]
    public void A_planted_cycle_is_found_however_it_is_hidden()
    {
        var planted = new Project(Repository.PathOf("tests/CounterfactualDensity.Architecture.Tests"), "Planted");
        string[] users = ["InAsync", "InBody", "InConstant", "InLambda", "InTypeArgument"];

        Assert.Equal(users.Select(user => $"Early/{user} uses Late/Target"), Uses.Against(["Early", "Late"], planted));
        Assert.Equal(["Late/Target uses Early/Innocent"], Uses.Against(["Late", "Early"], planted));
    }
}
