namespace CounterfactualDensity.Data.Values;

/// <summary>The words of a date in several languages, <see cref="UnicodeForm.Bare">bare</see>.</summary>
internal static class DateWords
{
    private const int ShortestAbbreviation = 3;

    // English, German, French, Spanish, Italian, Portuguese, Dutch, Swedish, Danish and Norwegian.
    private static readonly string[][] Months = Array.ConvertAll(
        [
            "january januar janner janvier enero gennaio janeiro januari",
            "february februar fevrier febrero febbraio fevereiro februari",
            "march marz maerz mrz mars marzo marco maart mrt marts",
            "april avril abril aprile",
            "may mai mayo maggio maio mei maj",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august aout agosto augustus augusti",
            "september septembre septiembre setiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember decembre diciembre dicembre dezembro desember",
        ],
        names => names.Split(' ')
    );

    private static readonly string[] Weekdays = (
        "monday tuesday wednesday thursday friday saturday sunday "
        + "montag dienstag mittwoch donnerstag freitag samstag sonntag "
        + "lundi mardi mercredi jeudi vendredi samedi dimanche "
        + "lunes martes miercoles jueves viernes sabado domingo "
        + "lunedi martedi mercoledi giovedi venerdi sabato domenica segunda terca quarta quinta sexta "
        + "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
        + "mandag tisdag tirsdag onsdag torsdag fredag lordag lørdag sondag søndag"
    ).Split(' ');

    private static readonly string[] Fillers = "the of at st nd rd th de del er le a um uhr den kl om feira º".Split(
        ' '
    );

    /// <summary>From 1, or 0 unless the word is or begins the name of exactly one month.</summary>
    public static int Month(string word)
    {
        var found = 0;
        for (var month = 1; month <= Months.Length && word.Length >= ShortestAbbreviation; month++)
        {
            if (!Array.Exists(Months[month - 1], name => name.StartsWith(word, StringComparison.Ordinal)))
                continue;
            if (found > 0)
                return 0;
            found = month;
        }

        return found;
    }

    public static bool IsWeekday(string word) =>
        word.Length >= 2 && Array.Exists(Weekdays, name => name.StartsWith(word, StringComparison.Ordinal));

    public static bool IsFiller(string word) => Fillers.Contains(word);
}
