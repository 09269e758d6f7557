using System.Text.Json;
using CounterfactualDensity.Distributed.Access;
using CounterfactualDensity.Distributed.Runs;
using CounterfactualDensity.Distributed.Storage;
using CounterfactualDensity.Pipeline.Storage;

namespace CounterfactualDensity.Distributed.Intake;

/// <summary>
/// A team's hold on a data set. It is given only for sending the bytes, or for reading them at a location.
/// </summary>
/// <param name="Owner">The name of the key that last sent it.</param>
/// <param name="Source">The name of the file, or the location that it was copied from.</param>
/// <param name="Received">When the team last sent it.</param>
internal sealed record Ownership(string Hash, string Team, string? Owner, string? Source, DateTimeOffset Received)
{
    public int FormatVersion { get; init; } = 1;

    /// <summary>From the start of a deletion to its end, no run may start on the data.</summary>
    public bool IsBeingDeleted { get; init; }
}

/// <summary>
/// Which teams hold each upload: owners/HASH/TEAM. Teams that send the same bytes share one copy, without knowing it.
/// A record is written before its data and deleted after it. An upload with none is the default team's if it is older
/// than the store's first record, and otherwise nobody's: it arrived as it was being deleted.
/// </summary>
internal sealed class UploadOwners(IStore store, Uploads uploads)
{
    /// <summary>No key can be of this team, so only an admin and retention reach its data.</summary>
    public const string NoTeam = "no.team";

    private const string MarksFolder = "marks";
    private const string FirstRecordMark = $"{MarksFolder}/first-owner";

    /// <summary>Whether a run of this team may start on the data.</summary>
    public bool MayUse(string hash, string team) =>
        Of(hash).Any(held => held.Team == team && !held.IsBeingDeleted) && uploads.Has(hash);

    public IReadOnlyList<Ownership> Of(string hash)
    {
        // In this order, an upload that is just arriving is never taken for one without a record.
        var isStored = uploads.Has(hash);
        var records = store.List($"{Pruning.OwnersFolder}/{hash}").ToList();
        if (records.Count > 0 || !isStored)
            return [.. records.Select(Read).OfType<Ownership>()];
        return [.. uploads.List().Where(file => Pruning.HashOfUpload(file) == hash).Take(1).Select(Unrecorded)];
    }

    /// <summary>Reads only the records of the teams that are asked for.</summary>
    public IReadOnlyList<Ownership> All(Predicate<string> ofTeam)
    {
        var files = uploads.List().ToList();
        var records = store.List(Pruning.OwnersFolder).ToList();
        var unrecorded = files.ExceptBy(records.Select(record => Lineage.HashIn(record.Name)), Pruning.HashOfUpload);
        return
        [
            .. records.Where(record => ofTeam(StoreName.Leaf(record.Name))).Select(Read).OfType<Ownership>(),
            .. unrecorded.Select(Unrecorded).Where(held => ofTeam(held.Team)),
        ];
    }

    /// <exception cref="IOException">The team's earlier copy is being deleted.</exception>
    public void Add(Ownership added)
    {
        var earlier = Of(added.Hash);
        if (earlier.Any(held => held.Team == added.Team && held.IsBeingDeleted))
        {
            throw new IOException(
                "This data is being deleted. Try again once that is done. "
                    + $"If the deletion failed, repeat it: cfdensity delete --upload {added.Hash}"
            );
        }

        if (!store.Exists(FirstRecordMark))
            store.TryCreate(FirstRecordMark, [1]);
        // The default team's hold may be unrecorded, and must outlast the first record.
        if (earlier is [{ Team: Caller.DefaultTeam, Owner: null } unrecorded])
            store.TryCreate(NameOf(unrecorded), BytesOf(unrecorded));
        Save(added);
    }

    public void Save(Ownership held) => store.Write(NameOf(held), BytesOf(held));

    public static bool TryDelete(Ownership held, Removal removal) => removal.TryDelete(NameOf(held));

    private static string NameOf(Ownership held) => $"{Pruning.OwnersFolder}/{held.Hash}/{held.Team}";

    private static byte[] BytesOf(Ownership held) => JsonSerializer.SerializeToUtf8Bytes(held, ClusterJson.Options);

    private Ownership Unrecorded(StoredItem file)
    {
        var isOlder = !store
            .List(MarksFolder)
            .Any(mark => mark.Name == FirstRecordMark && mark.Modified < file.Modified);
        return new(Pruning.HashOfUpload(file), isOlder ? Caller.DefaultTeam : NoTeam, null, null, file.Modified);
    }

    /// <summary>The item's name says whose the data is, so damage to its content loses only the details.</summary>
    private Ownership? Read(StoredItem record)
    {
        if (store.Read(record.Name) is not { } content)
            return null;
        var named = new Ownership(
            Lineage.HashIn(record.Name),
            StoreName.Leaf(record.Name),
            null,
            null,
            record.Modified
        );
        try
        {
            var held = JsonSerializer.Deserialize<Ownership>(content.Bytes, ClusterJson.Options);
            return held is not null && NameOf(held) == record.Name ? held : named;
        }
        catch (JsonException)
        {
            return named;
        }
    }
}
