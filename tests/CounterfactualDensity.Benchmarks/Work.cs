namespace CounterfactualDensity.Benchmarks;

/// <summary>The names under which measurements are kept and shown.</summary>
internal static class Work
{
    public const string Paper = "ACTG 175";
    public const string PaperInFull = "ACTG 175, with 20 projections and five effects added";
    public const string PaperWithOdds = "ACTG 175, three sensitivity odds";
    public const string Ranger = "ACTG 175, the recipe on ranger";
    public const string Medium = "100,000 rows";
    public const string MediumAgain = "100,000 rows, run again";
    public const string MediumInSubgroups = "100,000 rows, 10 subgroups";
    public const string MediumWithOdds = "100,000 rows, three sensitivity odds";
    public const string Sklearn = "100,000 rows, scikit-learn's nuisances alone";
    public const string Million = "1 million rows";
    public const string TenMillion = "10 million rows";
    public const string SmallEvent = "Censored cohort, 5,000 rows";
    public const string RiskRegression = "Censored cohort, 5,000 rows, riskRegression";
    public const string MediumEvent = "Censored cohort, 100,000 rows";
    public const string MediumOrdinary = "Censored cohort, 100,000 rows, an ordinary outcome";
    public const string MillionEvent = "Censored cohort, 1 million rows";
    public const string EventCost = "100,000 rows, time of a censored outcome over that of an ordinary one";
    public const string OneOutcome = "Registry, one outcome";
    public const string TwentyOutcomes = "Registry, 20 outcomes";
    public const string Embedded = "Large registry, embedded on two threads";
    public const string OneWorker = "Large registry, one worker";
    public const string TwoWorkers = "Large registry, two workers";
    public const string SmallEmbedded = "Many small analyses, embedded on two threads";
    public const string SmallOnWorkers = "Many small analyses, two workers";
    public const string TwoWorkersOnFolder = "Large registry, two workers, folder store";
    public const string SmallOnFolder = "Many small analyses, two workers, folder store";
    public const string SmallStore = "Many small analyses, megabytes in the store";
    public const string AcicError = "ACIC error";
    public const string AcicSetting = "ACIC 2016, one setting";
    public const string AcicTreatedError = "ACIC error for the treated";
    public const string AcicTreatedCovers = "ACIC intervals that cover for the treated";
    public const string PaperOddsCost = "ACTG 175, time with three odds over that with none";
    public const string MediumOddsCost = "100,000 rows, time with three odds over that with none";
    public const string Wide = "100,000 rows by 2,000 codes";
    public const string WideMillion = "1 million rows by 2,000 codes";
    public const string SparseRidge = "100,000 rows by 2,000 codes, scikit-learn's sparse ridge";
    public const string ManyAnalyses = "1 million rows, 200 outcomes, 20 subgroups";
    public const string ReadingRate = "megabytes read in a second";
    public const string BatchSeconds = "coordinator's processor seconds for each batch";
    public const string TaskTimeGrowth = "time for a task among 100,000 over that among 25,000";
    public const string CoordinatorMemory = "coordinator megabytes";

    public static string Simulated(string work) => $"{work}, simulated seconds";

    public static string Gain(string work, int workers) => $"{work}, times one worker on {workers}";
}
