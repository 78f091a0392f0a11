using System.Text.Json;

namespace MyAdChoices.Categorization.Pages;

/// <summary>Reads the descriptive fields of a JSON-LD script.</summary>
internal static class LinkedData
{
    private const int MaxLength = 200_000;

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
    private static readonly HashSet<string> Descriptive = new(StringComparer.OrdinalIgnoreCase)
    {
        "headline", "name", "description", "keywords", "articleSection", "category", "genre", "about", "@graph", "mainEntity", "itemListElement", "item",
    };

    public static List<string> Read(string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json.Length <= MaxLength ? json : "[]", Lenient);
            return [.. Values(document.RootElement)];
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException or ArgumentException)
        {
            // Broken JSON or half a surrogate pair: the rest of the page still counts.
            return [];
        }
    }

    private static IEnumerable<string> Values(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.String when element.GetString() is { } text && !text.Contains("://", StringComparison.Ordinal) => [text],
        JsonValueKind.Array => element.EnumerateArray().SelectMany(Values),
        JsonValueKind.Object => element.EnumerateObject().Where(field => Descriptive.Contains(field.Name)).SelectMany(field => Values(field.Value)),
        _ => [],
    };
}
