using CounterfactualDensity.Distributed.Access;

namespace CounterfactualDensity.ClusterSupport;

/// <summary>Named keys of two teams and an admin. Each key is its holder's name with a prefix.</summary>
internal static class TestKeys
{
    public static readonly Caller Reader = new("rosa", Role.Read, "heart");
    public static readonly Caller Writer = new("will", Role.Write, "heart");
    public static readonly Caller Outsider = new("olga", Role.Write, "lung");
    public static readonly Caller Admin = new("ada", Role.Admin, "operations");

    public static string Entries => EntriesOf(Reader, Writer, Outsider, Admin);

    public static string Key(this Caller caller) => $"a-key-that-belongs-to-{caller.Name}";

    public static string EntriesOf(params Caller[] callers) =>
        string.Concat(callers.Select(caller => KeyList.EntryOf(caller, caller.Key()) + "\n"));
}
