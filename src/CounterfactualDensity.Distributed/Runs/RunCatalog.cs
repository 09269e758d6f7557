using CounterfactualDensity.Data;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Pipeline.Running;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Runs;

/// <summary>
/// Finds runs by listing names. Each run that has ended gets an item named by its <see cref="CatalogEntry"/>. That is
/// only a cache: a run that has none is read, and entered if it has ended.
/// </summary>
internal sealed class RunCatalog(IStore store, RunBook book)
{
    public const int LargestPage = 500;

    /// <summary>Every run in the store, newest first.</summary>
    public IReadOnlyList<CatalogEntry> All()
    {
        var entered = store.List(CatalogEntry.Folder).ToLookup(item => item.Name.Split('/')[1]);
        var entries = new List<CatalogEntry>();
        foreach (var record in store.List(RunBook.StatusFolder).ToList())
        {
            var id = StoreName.Leaf(record.Name);
            // An entry that is older than the record is that of a deleted run with the same id.
            var item = entered[id].FirstOrDefault(item => item.Modified >= record.Modified);
            if ((CatalogEntry.Parse(item?.Name ?? "") ?? Read(id)) is { } entry)
                entries.Add(entry);
        }

        return
        [
            .. entries.OrderByDescending(run => run.Submitted).ThenByDescending(run => run.Id, StringComparer.Ordinal),
        ];
    }

    /// <summary>One page of the runs that the caller may see, newest first.</summary>
    public IReadOnlyList<RunStatus> List(Caller caller, RunFilter filter, int limit)
    {
        var runs = All().Where(run => caller.Sees(run.Team)).ToList();
        var start = 0;
        if (!string.IsNullOrEmpty(filter.Before))
        {
            start = runs.FindIndex(run => run.Id == filter.Before) + 1;
            if (start == 0)
                throw new InputException("before must be the id of a run. Start again from the first page.");
        }

        var page = runs.Skip(start).Where(filter.ToPredicate()).Take(limit);
        return [.. page.Select(run => book.Find(run.Id, caller)).OfType<RunStatus>()];
    }

    /// <summary>Failing to write the entry costs only a later read.</summary>
    public void Enter(RunStatus ended)
    {
        try
        {
            store.Write(CatalogEntry.Of(ended).ItemName, [1]);
        }
        catch (Exception error) when (TaskFaults.IsUnavailable(error)) { }
    }

    public void Forget(string id, Removal removal) => removal.TryDeleteAll(store.List($"{CatalogEntry.Folder}/{id}"));

    private CatalogEntry? Read(string id)
    {
        if (book.Find(id) is not { } run)
            return null;
        if (run.HasEnded)
            Enter(run);
        return CatalogEntry.Of(run);
    }
}
