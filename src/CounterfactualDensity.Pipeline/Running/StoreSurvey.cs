using CounterfactualDensity.Pipeline.Storage;
using CounterfactualDensity.Pipeline.Tasks;

namespace CounterfactualDensity.Pipeline.Running;

internal enum Stored
{
    Nothing,
    WithoutParts,
    Whole,
}

/// <summary>Finds how much of each task's work a store holds.</summary>
internal sealed class StoreSurvey
{
    private readonly IReadOnlyList<PlannedTask> _tasks;
    private readonly List<ContentKey> _keys = [];
    private readonly Dictionary<ContentKey, int> _places = [];

    public StoreSurvey(IReadOnlyList<PlannedTask> tasks)
    {
        _tasks = tasks;
        foreach (var task in tasks)
        {
            Add(task.Bundle ?? task.Key);
            foreach (var part in task.Parts)
                Add(part);
        }

        void Add(ContentKey key)
        {
            if (_places.TryAdd(key, _keys.Count))
                _keys.Add(key);
        }
    }

    /// <summary>Every artifact, part and bundle that the tasks write.</summary>
    public IReadOnlyList<ContentKey> Keys => _keys;

    /// <summary>
    /// In the order of the tasks. It reads only bundles, since their names do not say what they hold.
    /// </summary>
    /// <param name="damaged">Told of each damaged bundle, with its first task.</param>
    public Stored[] Look(TaskContext context, Action<PlannedTask, ContentKey> damaged)
    {
        var exists = context.Artifacts.Exist(_keys);
        var found = new Stored[_tasks.Count];
        var openKey = default(ContentKey);
        var open = Bundle.Empty;
        for (var index = 0; index < found.Length; index++)
        {
            var task = _tasks[index];
            if (!exists[_places[task.Bundle ?? task.Key]])
                continue;
            if (task.Bundle is not { } bundle)
            {
                found[index] = task.Parts.All(part => exists[_places[part]]) ? Stored.Whole : Stored.WithoutParts;
                continue;
            }

            try
            {
                // A bundle's tasks are neighbours in the plan, so each is read once.
                if (bundle != openKey)
                {
                    openKey = bundle;
                    open = context.ReadBundle(bundle);
                }
                if (open.TryGet(task.Key, out _))
                    found[index] = Stored.Whole;
            }
            catch (DamagedArtifactException)
            {
                exists[_places[bundle]] = false;
                damaged(task, bundle);
            }
        }

        return found;
    }
}
