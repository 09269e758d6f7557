using CounterfactualDensity.Numerics;
using CounterfactualDensity.Outcomes;

namespace CounterfactualDensity.Learners;

/// <summary>
/// What one fold knows of a time to an event: the hazards of the event, of the events that compete with it, and of
/// censoring. The first two give the conditional law. They use each row for as long as it was followed, and owe nothing
/// to the third, so that either side may be wrong.
/// </summary>
internal sealed record CensoredLaw(HazardModel Event, HazardModel Competing, HazardModel Censoring)
{
    public long TableBytes => Event.TableBytes + Competing.TableBytes;

    /// <param name="y">As the timeline codes it, with none missing.</param>
    public static CensoredLaw Fit(RowSet rows, double[] y, Timeline timeline, LearnerSettings settings, ulong seed)
    {
        var followUps = Array.ConvertAll(y, timeline.Decode);
        var sample = Sample.Of(rows, []);
        sample = sample with { Rows = sample.Rows.WithArmAsCovariate() };
        var atRisk = Array.ConvertAll(followUps, own => own.StepsAtRisk);
        var censorable = Array.ConvertAll(followUps, own => own.ChancesOfCensoring);
        var isCensored = Array.ConvertAll(followUps, own => own.IsCensored);
        return new CensoredLaw(
            Hazard("event", atRisk, own => own.Exit == Exit.Event, undersmooths: true),
            Hazard("competing", atRisk, own => own.Exit == Exit.Competing, undersmooths: true),
            Hazard("censoring", censorable, own => own.IsCensored, undersmooths: false)
        );

        HazardModel Hazard(string name, int[] lengths, Func<FollowUp, bool> happened, bool undersmooths)
        {
            var target = Array.ConvertAll(followUps, own => happened(own) ? 1f : 0f);
            var spells = new Spells(sample with { Target = target }, lengths, timeline.Steps) { IsCut = isCensored };
            return HazardModel.Fit(spells, undersmooths, settings, RandomStream.Derive(seed, name));
        }
    }

    public static CensoredLaw Read(BinaryReader reader) =>
        new(HazardModel.Read(reader), HazardModel.Read(reader), HazardModel.Read(reader));

    public void Write(BinaryWriter writer)
    {
        Event.Write(writer);
        Competing.Write(writer);
        Censoring.Write(writer);
    }
}
