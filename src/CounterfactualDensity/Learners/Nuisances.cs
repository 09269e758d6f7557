namespace CounterfactualDensity.Learners;

/// <summary>All that one fold has learned for one outcome.</summary>
internal sealed record Nuisances(TreatmentModel Treatment, OutcomeModel Outcome);
