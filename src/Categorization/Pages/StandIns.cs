namespace MyAdChoices.Categorization.Pages;

/// <summary>Recognises error pages, bot walls and parked domains, whose words say nothing of the page that was asked for.</summary>
internal static class StandIns
{
    private const int LongestStandIn = 1200;
    private const int ShortText = 300;

    private static readonly (string Kind, string Phrase)[] Phrases =
    [
        .. from entry in BundledData.Entries("stand-ins")
           from phrase in entry.Text.Split(", ")
           select (entry.Id, $" {phrase} "),
    ];

    /// <summary>The kind of stand-in, such as "a bot wall", or null for a real page. An article about 404 errors is a real page.</summary>
    public static string? KindOf(PageText page)
    {
        // "Page not found | Acme" names itself in one part of its title.
        foreach (var part in page.Title.Replace(" - ", "|", StringComparison.Ordinal).Split('|', ':').Select(Spaced))
        {
            if (part is " 404 " or " 403 " or " not found " or " forbidden " && page.Body.Length <= LongestStandIn)
            {
                return "an error page";
            }

            if (Find(phrase => part.Contains(phrase, StringComparison.Ordinal) && phrase.Length * 3 >= part.Length * 2) is { } kind)
            {
                return kind;
            }
        }

        if (page.Body.Length > LongestStandIn)
        {
            return null;
        }

        // An app's empty shell asks for JavaScript too, but its description still tells the topic.
        var text = Spaced(page.Summary.Length > 0 ? page.Headings : $"{page.Title} {page.Body}");
        var found = Array.FindAll(Phrases, entry => text.Contains(entry.Phrase, StringComparison.Ordinal));
        return found.Length >= (text.Length <= ShortText ? 1 : 2) ? found[0].Kind : null;
    }

    private static string? Find(Func<string, bool> matches) => Array.Find(Phrases, entry => matches(entry.Phrase)).Kind;

    private static string Spaced(string text)
    {
        var letters = string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' '));
        return $" {string.Join(' ', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries))} ";
    }
}
