using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Pages;

/// <summary>What a page says, folded and cut to size.</summary>
/// <param name="Title">The title, or the page's Open Graph title.</param>
/// <param name="Summary">Description, keywords, Open Graph and JSON-LD.</param>
/// <param name="Headings">The headings of the main content.</param>
/// <param name="Body">The main content.</param>
internal sealed record PageText(string Title, string Summary, string Headings, string Body)
{
    public const int MaxBodyLength = 6000;
    public const int MaxFieldLength = 600;

    public static PageText Empty { get; } = new("", "", "", "");

    public string All => string.Join(". ", new[] { Title, Summary, Headings, Body }.Where(part => part.Length > 0));

    public static PageText Of(string? title, string? summary, string? headings, string? body) =>
        new(Fold(title, MaxFieldLength), Fold(summary, MaxFieldLength), Fold(headings, MaxFieldLength), Fold(body, MaxBodyLength));

    // Folding shortens text, so the exact cut comes after it: a page and its garbled copy then end on the same word.
    private static string Fold(string? text, int limit) => Cut(Spelling.Fold(Cut((text ?? "").TrimStart(), 4 * limit)), limit);

    private static string Cut(string text, int limit) => text.Length <= limit ? text : text[..limit];
}
