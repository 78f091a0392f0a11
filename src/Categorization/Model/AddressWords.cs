using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>The words in a URL: its host name, split where words run together, its path and what was searched for.</summary>
internal static class AddressWords
{
    private const int ShortestWord = 3;
    private const int MaxWords = 24;

    private static readonly HashSet<string> Plumbing =
    [
        "www", "com", "org", "net", "co", "html", "htm", "php", "asp", "aspx", "jsp", "index", "default", "home", "page", "wiki", "amp",
        "en", "uk", "watch", "dp", "ref", "article", "articles", "post", "product", "products", "category", "search", "landing", "click",
    ];

    private static readonly string[] SearchKeys = ["q=", "query=", "search=", "search_query=", "k="];

    public static string InHost(PageAddress address, IReadOnlyList<Lexicon> lexicons) =>
        string.Join(' ', NameOf(address).Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(name => Separate(name, lexicons)));

    /// <summary>The labels of the host that may be a name, as they are written.</summary>
    public static string NameOf(PageAddress address) => string.Join(' ', Useful(address.Host[..Math.Max(0, address.Host.LastIndexOf('.'))]));

    /// <summary>What a restricted or telling suffix, such as .edu or .gov.uk, says of its sites.</summary>
    public static string OfSuffix(PageAddress address) => address.Host.Split('.') switch
    {
        [_, .., "edu"] or [_, .., "edu" or "ac", { Length: 2 }] => "university",
        [_, .., "gov"] or [_, .., "gov" or "gouv" or "gob", { Length: 2 }] => "government",
        [_, .., "mil"] => "military",
        [_, .., "fm"] => "radio",
        [_, .., var suffix and ("news" or "travel" or "bank" or "jobs" or "games" or "museum" or "church" or "xxx")] => suffix,
        _ => "",
    };

    public static string InPath(PageAddress address)
    {
        var parts = address.PathAndQuery.Split('?', '&');
        var searches = parts.Skip(1).Where(part => SearchKeys.Any(key => part.StartsWith(key, StringComparison.Ordinal)));
        var text = string.Join(' ', searches.Select(part => part.Split('=', 2)[1]).Prepend(parts[0]));
        return string.Join(' ', Useful(text).Where(word => !word.Any(char.IsDigit)));
    }

    private static IEnumerable<string> Useful(string text) =>
        Spelling.Split(Spelling.Fold(text)).Where(word => !Plumbing.Contains(word)).Take(MaxWords);

    /// <summary>"bestdogfood" becomes "best dog food": the split that covers most letters with the longest known words.</summary>
    private static List<string> Separate(string name, IReadOnlyList<Lexicon> lexicons)
    {
        var best = new (int Score, int Start)[name.Length + 1];
        for (var end = 1; end <= name.Length; end++)
        {
            best[end] = (best[end - 1].Score, -1);
            for (var start = 0; start <= end - ShortestWord; start++)
            {
                var word = name[start..end];
                var score = best[start].Score + (word.Length * word.Length);
                if (score > best[end].Score && lexicons.Any(lexicon => (word.Length > 4 || lexicon.Language == Language.English) && lexicon.Knows(word)))
                {
                    best[end] = (score, start);
                }
            }
        }

        var words = new List<string>();
        for (var end = name.Length; end > 0; end = best[end].Start < 0 ? end - 1 : best[end].Start)
        {
            if (best[end].Start >= 0)
            {
                words.Insert(0, name[best[end].Start..end]);
            }
        }

        // A short word inside a longer name is usually there by chance.
        var covered = words.Sum(word => word.Length);
        return covered == name.Length ? words : words.FindAll(word => word.Length > ShortestWord) is [_, ..] longer ? longer : [name];
    }
}
