namespace CounterfactualDensity.Data.Columns;

/// <summary>
/// Joins levels that were typed in several cases, such as Yes, yes and YES, but not those whose case can carry meaning.
/// </summary>
internal static class LetterCase
{
    /// <summary>For each spelling, the index of the one that stands for it: the commonest of its kind.</summary>
    public static int[] Representatives(Spellings spellings)
    {
        var texts = spellings.Texts;
        var representatives = new int[texts.Count];
        var commonest = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        for (var index = 0; index < texts.Count; index++)
        {
            representatives[index] = ArePlainWords(texts[index]) ? -1 : index;
            if (
                representatives[index] < 0
                && (!commonest.TryGetValue(texts[index], out var other) || IsPreferred(index, other))
            )
                commonest[texts[index]] = index;
        }

        for (var index = 0; index < texts.Count; index++)
        {
            if (representatives[index] < 0)
                representatives[index] = commonest[texts[index]];
        }

        return representatives;

        bool IsPreferred(int index, int other) =>
            spellings.Rows(index) == spellings.Rows(other)
                ? string.CompareOrdinal(texts[index], texts[other]) > 0
                : spellings.Rows(index) > spellings.Rows(other);
    }

    /// <summary>Not a lone letter (the antigens C and c), a genotype (Aa, aabb) or a code (C10e, XaIQh).</summary>
    private static bool ArePlainWords(ReadOnlySpan<char> text)
    {
        var hasWord = false;
        var start = 0;
        while (start < text.Length)
        {
            var end = start;
            while (end < text.Length && char.IsLetterOrDigit(text[end]))
                end++;
            var word = text[start..end];
            start = end + 1;
            if (!word.ContainsAnyExceptInRange('0', '9'))
                continue;
            if (word.ContainsAnyInRange('0', '9') || !IsUsualCase(word))
                return false;
            hasWord |= word.Length > 1 && !IsPairs(word);
        }

        return hasWord;
    }

    /// <summary>All capitals, or none after the first letter.</summary>
    private static bool IsUsualCase(ReadOnlySpan<char> word)
    {
        var hasLower = false;
        var hasLaterCapital = false;
        for (var index = 0; index < word.Length; index++)
        {
            hasLower |= char.IsLower(word[index]);
            hasLaterCapital |= index > 0 && char.IsUpper(word[index]);
        }

        return !(hasLower && hasLaterCapital);
    }

    private static bool IsPairs(ReadOnlySpan<char> word)
    {
        while (word.Length >= 2 && char.ToUpperInvariant(word[0]) == char.ToUpperInvariant(word[1]))
            word = word[2..];
        return word.IsEmpty;
    }
}
