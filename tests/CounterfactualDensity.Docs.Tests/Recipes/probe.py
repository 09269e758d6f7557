# Runs after the page's Python blocks. RecipeTests.cs judges what it prints.
from collections.abc import Callable


def see(name: str, value: object) -> None:
    print(f"seen {name}:", str(value).replace("\n", " "))


def complaint(action: Callable[[], object]) -> object:
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        try:
            return action()
        except (RuntimeError, ValueError, UserWarning) as error:
            return error


see("mean difference", fit["estimates"].query("estimand == 'mean_difference'")["estimate"].item())

bands = plot_densities(fit, "sbp_12w").axes[0].collections
see("bands", len(bands))
see("highest band", max(band.get_paths()[0].vertices[:, 1].max() for band in bands))

# The earlier results are still in the folder.
see("refusal", complaint(lambda: cfdensity(cohort, {"treatment": "therpy", "outcomes": "sbp_12w", "covariates": []})))

# One outcome is constant. The other is zero in all but three rows of one arm.
awkward = pd.DataFrame({"arm": ["01", "1é"] * 200, "flat": 1})
awkward["cost"] = [1 + row * 37 % 211 if row % 2 == 0 or row < 6 else 0 for row in range(400)]
with warnings.catch_warnings(record=True) as caught:
    fit = cfdensity(awkward, {"treatment": "arm", "outcomes": ["cost", "flat"], "covariates": []}, "awkward results")
see("failure", caught[0].message)
suppressed = fit["estimates"].query("status == 'suppressed'")
see("arms", ", ".join(sorted(set(fit["estimates"]["arm"]) - {""})))
see("suppressed", len(suppressed))
see("suppressed with a number", suppressed["estimate"].notna().sum())
see("half a plot", complaint(lambda: plot_densities(fit, "cost")))
see("no plot", complaint(lambda: plot_densities(fit, "flat")))
