namespace CounterfactualDensity.Data.Columns;

/// <summary>Tells words whose case means nothing, such as Yes, yes and YES, from those where it can.</summary>
internal static class LetterCase
{
    /// <summary>Not a lone letter (the antigens C and c), a genotype (Aa, aabb) or a code (C10e, XaIQh).</summary>
    public static bool ArePlainWords(ReadOnlySpan<char> text)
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
