using System.Text.Json;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>A reply to Google Publisher Tag: for each slot, a line of JSON and a line of escaped HTML.</summary>
internal static partial class PublisherTagReply
{
    public static bool IsOne(string body) => Header().IsMatch(body);

    /// <summary>The filled slots. The page repeats a slot's query id in its data-google-query-id attribute.</summary>
    public static IEnumerable<(string Html, string? QueryId)> Read(string body)
    {
        var lines = body.Split('\n', (2 * ReplyReader.MaxAds) + 1);
        for (var i = 0; i + 1 < lines.Length; i++)
        {
            if (IsOne(lines[i]) && !IsOne(lines[i + 1]) && !string.IsNullOrWhiteSpace(lines[i + 1]))
            {
                var html = LineEscape().Replace(lines[i + 1], escape => escape.ValueSpan[1] switch { 'n' => "\n", 'r' => "\r", _ => "\\" });
                yield return (html, QueryIdIn(lines[i]));
            }
        }
    }

    private static string? QueryIdIn(string header)
    {
        using var json = JsonAds.Parse(header);
        return json?.RootElement.EnumerateObject().Select(slot => slot.Value).Where(fields => fields.ValueKind == JsonValueKind.Array)
            .SelectMany(fields => fields.EnumerateArray()).Select(JsonFields.TextOf)
            .FirstOrDefault(field => field is not null && QueryId().IsMatch(field));
    }

    [GeneratedRegex("""^\s{0,8}\{\s?"[^"]{1,500}"\s?:\s?\[\s?"html"\s?[,\]]""")]
    private static partial Regex Header();

    [GeneratedRegex(@"\\[nr\\]")]
    private static partial Regex LineEscape();

    [GeneratedRegex(@"^C[\w-]{21,29}$")]
    private static partial Regex QueryId();
}
