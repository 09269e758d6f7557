using CounterfactualDensity.Pipeline.Results;

namespace CounterfactualDensity.Reporting.Methods;

/// <summary>One run's statistical methods, for a manuscript. It is plain text, with the user's names in it.</summary>
internal sealed record MethodsParagraph(string Text, IReadOnlyList<string> References)
{
    public static MethodsParagraph Of(StudyResults results, RunRecord record)
    {
        var run = new RunFacts(results, record);
        var sources = new Bibliography();
        string?[] sentences =
        [
            .. new QuestionSentences(run, sources).All(),
            .. new EstimatorSentences(run, sources).All(),
            .. new DensitySentences(run).All(),
            .. new InferenceSentences(run, sources).All(),
        ];
        return new MethodsParagraph(string.Join(' ', sentences.OfType<string>()), sources.Entries);
    }
}
