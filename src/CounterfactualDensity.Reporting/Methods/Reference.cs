namespace CounterfactualDensity.Reporting.Methods;

/// <summary>A work that the methods paragraph may cite.</summary>
/// <param name="InText">Author and year, which need no renumbering in a manuscript.</param>
/// <param name="Full">In Vancouver style.</param>
internal sealed record Reference(string InText, string Full)
{
    public static Reference Paper { get; } =
        new(
            "Kennedy et al. 2023",
            "Kennedy EH, Balakrishnan S, Wasserman LA. Semiparametric counterfactual density estimation. "
                + "Biometrika. 2023;110(4):875-896. doi:10.1093/biomet/asad017"
        );

    public static Reference AugmentedWeighting { get; } =
        new(
            "Robins et al. 1994",
            "Robins JM, Rotnitzky A, Zhao LP. Estimation of regression coefficients when some regressors are not "
                + "always observed. J Am Stat Assoc. 1994;89(427):846-866."
        );

    public static Reference CrossFitting { get; } =
        new(
            "Chernozhukov et al. 2018",
            "Chernozhukov V, Chetverikov D, Demirer M, et al. Double/debiased machine learning for treatment and "
                + "structural parameters. Econom J. 2018;21(1):C1-C68."
        );

    public static Reference LightGbm { get; } =
        new(
            "Ke et al. 2017",
            "Ke G, Meng Q, Finley T, et al. LightGBM: a highly efficient gradient boosting decision tree. "
                + "Adv Neural Inf Process Syst. 2017;30:3146-3154."
        );

    public static Reference GradientBoosting { get; } =
        new(
            "Friedman 2001",
            "Friedman JH. Greedy function approximation: a gradient boosting machine. "
                + "Ann Stat. 2001;29(5):1189-1232."
        );

    public static Reference OverlapWeights { get; } =
        new(
            "Li et al. 2018",
            "Li F, Morgan KL, Zaslavsky AM. Balancing covariates via propensity score weighting. "
                + "J Am Stat Assoc. 2018;113(521):390-400."
        );

    public static Reference Trimming { get; } =
        new(
            "Crump et al. 2009",
            "Crump RK, Hotz VJ, Imbens GW, Mitnik OA. Dealing with limited overlap in estimation of average "
                + "treatment effects. Biometrika. 2009;96(1):187-199."
        );

    public static Reference Truncation { get; } =
        new(
            "Gruber et al. 2022",
            "Gruber S, Phillips RV, Lee H, van der Laan MJ. Data-adaptive selection of the propensity score "
                + "truncation level for inverse-probability-weighted and targeted maximum likelihood estimators of "
                + "marginal point treatment effects. Am J Epidemiol. 2022;191(9):1640-1651."
        );

    public static Reference Censoring { get; } =
        new(
            "Robins and Rotnitzky 1992",
            "Robins JM, Rotnitzky A. Recovery of information and adjustment for dependent censoring using "
                + "surrogate markers. In: Jewell NP, Dietz K, Farewell VT, eds. AIDS Epidemiology: Methodological "
                + "Issues. Boston: Birkhäuser; 1992:297-331."
        );

    public static Reference SensitivityModel { get; } =
        new(
            "Tan 2006",
            "Tan Z. A distributional approach for causal inference using propensity scores. "
                + "J Am Stat Assoc. 2006;101(476):1619-1637."
        );

    public static Reference SharpBounds { get; } =
        new(
            "Dorn et al. 2025",
            "Dorn J, Guo K, Kallus N. Doubly-valid/doubly-sharp sensitivity analysis for causal inference with "
                + "unmeasured confounding. J Am Stat Assoc. 2025;120(549):331-342."
        );

    public static Reference EValue { get; } =
        new(
            "VanderWeele and Ding 2017",
            "VanderWeele TJ, Ding P. Sensitivity analysis in observational research: introducing the E-value. "
                + "Ann Intern Med. 2017;167(4):268-274."
        );

    public static Reference Holm { get; } =
        new(
            "Holm 1979",
            "Holm S. A simple sequentially rejective multiple test procedure. Scand J Stat. 1979;6(2):65-70."
        );

    public static Reference FalseDiscoveryRate { get; } =
        new(
            "Benjamini and Hochberg 1995",
            "Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful approach to "
                + "multiple testing. J R Stat Soc Series B. 1995;57(1):289-300."
        );
}
