using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;

namespace CounterfactualDensity.Distributed.Tests.Api;

public sealed class KeyListTests
{
    [Theory]
    [InlineData("- {name: a, role: boss, sha256: HASH}", "line 1: role")]
    [InlineData("- {name: a, sha256: HASH}", "needs role")]
    [InlineData("- {name: a b, role: read, sha256: HASH}", "A key's name")]
    [InlineData("- {name: a, role: read, team: Heart, sha256: HASH}", "A team's name")]
    [InlineData("- {name: a, role: read, tema: heart, sha256: HASH}", "'tema' is not a key")]
    [InlineData("- {name: a, role: read, sha256: cfd_secret}", "never goes in this file")]
    [InlineData("- {name: a, role: read, sha256: HASH}\n- {name: b, role: admin, sha256: HASH}", "line 2: an earlier")]
    [InlineData("teams: {heart: {}}\nkeys: [{name: a, role: read, team: haert, sha256: HASH}]", "not listed")]
    [InlineData("teams: {heart: {data_locations: }}", "needs data_locations")]
    [InlineData("teams: {heart: {data_location: [/data]}}", "is not a key")]
    [InlineData("teams: {heart: [/data]}", "needs keys with values")]
    [InlineData("teams: {heart: {data_locations: [/elsewhere]}}", "must lie inside")]
    [InlineData("teams: {heart: {data_locations: ['/data?sig=cfd_secret']}}", "no SAS token")]
    [InlineData("cfd_secret\n- {name: a, role: read, sha256: HASH}", "not valid YAML")]
    [InlineData("cfd_secret", "needs keys with values")]
    public void A_fault_is_named_by_its_line_and_shows_no_secret(string text, string fault)
    {
        var message = Assert.Throws<InputException>(() => Parse(text)).Message;

        Assert.Contains(fault, message);
        Assert.DoesNotContain("cfd_secret", message);
    }

    [Fact]
    public void Once_teams_are_listed_only_the_default_team_and_those_listed_without_a_limit_read_everything()
    {
        var list = Parse("teams: {heart: {data_locations: [/data/heart]}, lung: {data_locations: []}, eye: }");

        Assert.Equal(["/data/heart"], list.PlacesOf("heart"));
        Assert.Empty(list.PlacesOf("lung")!);
        Assert.Empty(list.PlacesOf("removed")!);
        Assert.Null(list.PlacesOf("eye"));
        Assert.Null(list.PlacesOf(Caller.DefaultTeam));
        Assert.Null(Parse("# no keys yet").PlacesOf("any"));
    }

    [Theory]
    [InlineData("ada@example.org", "heart")]
    [InlineData("null", "007")]
    public void An_entry_reads_back_as_it_was_made(string name, string team)
    {
        var caller = new Caller(name, Role.Admin, team);
        var key = KeyList.NewKey();

        Assert.Equal(caller, Parse($"keys:\r\n{KeyList.EntryOf(caller, key)}\r\n").Keys[KeyList.HashOf(key)]);
    }

    private static KeyList Parse(string text) =>
        KeyList.Parse(text.Replace("HASH", new string('a', 64)), "keys.yaml", place =>
            place.StartsWith("/data", StringComparison.Ordinal)
        );
}
