namespace MyAdChoices.Categorization;

/// <summary>A top-level topic (<c>travel</c>) or a sub-topic (<c>travel/trains</c>).</summary>
public sealed record Topic(string Id, string Name);

/// <summary>The topics that pages and ads are sorted into. Reading it loads no model.</summary>
public sealed class Taxonomy
{
    private const int LongestTypo = 100;

    private readonly Topic[] _all;
    private readonly Dictionary<string, Topic> _byIdOrName = new(StringComparer.OrdinalIgnoreCase);

    private Taxonomy(IEnumerable<Topic> topics)
    {
        _all = [.. topics];
        TopLevel = [.. _all.Where(topic => TopOf(topic.Id) == topic.Id)];
        SubTopics = [.. _all.Except(TopLevel)];
        foreach (var topic in _all)
        {
            _byIdOrName.Add(topic.Id, topic);
        }

        foreach (var topic in _all)
        {
            _byIdOrName.TryAdd(topic.Name, topic);
            _byIdOrName.TryAdd(LastPart(topic.Id), topic);
        }
    }

    public static Taxonomy Bundled { get; } = new(BundledData.Entries("taxonomy").Select(entry => new Topic(entry.Id, entry.Text)));

    public IReadOnlyList<Topic> TopLevel { get; }

    public IReadOnlyList<Topic> SubTopics { get; }

    public static string TopOf(string id) => id.IndexOf('/') is >= 0 and var slash ? id[..slash] : id;

    /// <summary>Whether <paramref name="id"/> is <paramref name="topic"/>, or one of its sub-topics.</summary>
    public static bool Covers(string topic, string id) =>
        id.StartsWith(topic, StringComparison.Ordinal) && (id.Length == topic.Length || id[topic.Length] == '/');

    /// <summary>Whether the topic is, or lies under, health, adult, religion, politics or personal finance.</summary>
    public static bool IsSensitive(string id) => TopOf(id) is "health-fitness" or "adult" or "religion" or "politics" or "personal-finance";

    /// <summary>Finds a topic by its id, its name or the last part of its id, in any case.</summary>
    public Topic? Find(string idOrName) => _byIdOrName.GetValueOrDefault(idOrName.Trim());

    /// <summary>The topic's name, or the id itself when the taxonomy does not have it.</summary>
    public string NameOf(string id) => Find(id)?.Name ?? id;

    /// <summary>The id that was most likely meant, or null when none is close.</summary>
    public string? Suggest(string typo)
    {
        var typed = typo.Trim().ToLowerInvariant();
        if (typed.Length is 0 or > LongestTypo)
        {
            return null;
        }

        var last = LastPart(typed);
        var (nearest, distance) = _all
            .Select(topic => (topic, Distance: Math.Min(
                EditDistance(typed, topic.Id),
                Math.Min(EditDistance(last, LastPart(topic.Id)), EditDistance(last, topic.Name.ToLowerInvariant())))))
            .MinBy(match => match.Distance);
        if (distance <= 1)
        {
            return nearest.Id;
        }

        // "health" and "helth" are meant as one word of an id, not as a whole one.
        var partial = last.Length < 3 ? null : WithWord(word => word.StartsWith(last, StringComparison.Ordinal));
        partial ??= last.Length < 5 ? null : WithWord(word => EditDistance(last, word) <= 1);
        return partial ?? (distance <= (last.Length + 1) / 3 ? nearest.Id : null);
    }

    private string? WithWord(Func<string, bool> fits) =>
        TopLevel.Concat(SubTopics).FirstOrDefault(topic => LastPart(topic.Id).Split('-').Any(fits))?.Id;

    private static string LastPart(string id) => id[(id.LastIndexOf('/') + 1)..];

    /// <summary>Letters added, dropped or changed. Two neighbours that changed places count as one slip.</summary>
    private static int EditDistance(string from, string to)
    {
        var cost = new int[from.Length + 1, to.Length + 1];
        for (var i = 0; i <= from.Length; i++)
        {
            for (var j = 0; j <= to.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j
                    : from[i - 1] == to[j - 1] ? cost[i - 1, j - 1]
                    : i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1] ? cost[i - 2, j - 2] + 1
                    : Math.Min(cost[i - 1, j - 1], Math.Min(cost[i - 1, j], cost[i, j - 1])) + 1;
            }
        }

        return cost[from.Length, to.Length];
    }
}
