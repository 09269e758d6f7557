using System.Text.RegularExpressions;

namespace CounterfactualDensity.Docs.Tests.Tutorial;

/// <summary>A number in a page's prose, beside the value that it stands for.</summary>
internal sealed record QuotedNumber(int Start, WrittenNumber Written, double Real, string Phrase);

/// <summary>A phrase of a page, with a # for each of the values.</summary>
internal sealed record Quote(string Phrase, params double[] Values)
{
    /// <summary>Fails the test if the page no longer has the phrase.</summary>
    public IEnumerable<QuotedNumber> FindIn(string page)
    {
        // A line may break at any space, also inside a block quote.
        var pattern = Regex
            .Escape(Phrase)
            .Replace(@"\ ", @"[\s>]+", StringComparison.Ordinal)
            .Replace(@"\#", $"({WrittenNumber.Pattern})", StringComparison.Ordinal);
        var matches = Regex.Matches(DocPage.Prose(page), pattern);
        Assert.True(matches.Count > 0, $"The page does not say \"{Phrase}\".");
        Assert.Equal(Values.Length, Phrase.Count(character => character == '#'));
        return matches
            .SelectMany(match => match.Groups.Values.Skip(1).Zip(Values))
            .Select(pair => new QuotedNumber(pair.First.Index, new(pair.First.Value), pair.Second, Phrase));
    }
}
