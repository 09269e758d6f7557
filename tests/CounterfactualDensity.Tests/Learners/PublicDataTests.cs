using CounterfactualDensity.Influence;

namespace CounterfactualDensity.Tests.Learners;

public class PublicDataTests
{
    [SkippableFact]
    public void Actg_coefficients_are_within_one_standard_error_of_the_reference()
    {
        var cohort = Cohort.Public("ACTG175.txt", "treat", "cd496", "age wtkg hemo homo drugs karnof oprior z30 zprior preanti race gender str2 strat symptom cd40 cd80");
        (double Value, double Error)[][] reference =
        [
            [(0.976, 0.025), (0.182, 0.055), (-0.253, 0.066), (-0.256, 0.069)],
            [(0.812, 0.015), (-0.143, 0.026), (-0.494, 0.029), (-0.327, 0.032)],
        ];
        var ((fit, diagnostics), quadrature) = (cohort.Fit(), new Quadrature(cohort.Grid));
        for (var arm = 0; arm < 2; arm++)
        {
            foreach (var (term, (value, error)) in reference[arm].Index())
            {
                var cosine = Array.ConvertAll(quadrature.Nodes, u => Math.Sqrt(2) * double.CosPi((term + 1) * u));
                Assert.Equal(value, fit.MeanOf(arm, quadrature.Coefficients(cosine)).Value, error);
            }
        }

        Assert.Empty(cohort.Cautions(diagnostics));
    }

    [SkippableFact]
    public void Nhefs_gives_the_textbook_effect_of_quitting()
    {
        var cohort = Cohort.Public("NHEFS.csv", "qsmk", "wt82_71", "sex race age education smokeintensity smokeyrs exercise active wt71");
        var (fit, diagnostics) = cohort.Fit();
        Assert.Equal(3.44, Cohort.Difference(fit).Value, 0.25);
        Assert.Empty(cohort.Cautions(diagnostics));
    }

    [SkippableFact]
    public void The_pension_data_passes_and_LaLonde_is_flagged_for_overlap()
    {
        var pension = Cohort.Public("401k.csv", "e401", "net_tfa", "age inc educ fsize marr twoearn db pira hown");
        var training = Cohort.Public("lalonde.tab", "treat", "re78", "age educ race married nodegree re74 re75");
        Assert.Empty(pension.Cautions(pension.Fit().Diagnostics));
        Assert.Contains("overlap", training.Cautions(training.Fit().Diagnostics));
    }

    [SkippableFact]
    public void Acic_mean_differences_are_near_the_truth()
    {
        double[] truth = [2.128, 4.679, 4.752];
        var squares = truth.Select((value, index) => Math.Pow(Cohort.Difference(Cohort.Acic(index + 1).Fit().Fit).Value - value, 2));
        Assert.InRange(Math.Sqrt(squares.Average()), 0, 0.12);
    }
}
