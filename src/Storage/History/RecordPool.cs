using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>Makes records fit to keep: equal strings are shared, and every value is one that the file can hold. Not thread-safe.</summary>
internal sealed class RecordPool
{
    public const int MaxNameLength = 255;
    public const int MaxReasonLength = 1000;
    public const int MaxTrackers = 500;
    private const int MaxPooled = 50_000;

    private readonly HashSet<string> _strings = [];

    /// <summary>Cuts a name to its limit and mends half surrogates, which LiteDB refuses to write.</summary>
    public static string Storable(string text, int maxLength = MaxNameLength)
    {
        text = text.Length > maxLength ? text[..maxLength] : text;
        return text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) : text;
    }

    public VisitRecord Compact(VisitRecord visit) => visit with
    {
        Site = Share(visit.Site),
        Topic = ShareOptional(visit.Topic),
        Trackers = visit.Trackers.Take(MaxTrackers).Select(tracker => Share(tracker)).ToArray(),
    };

    public AdRecord Compact(AdRecord ad) => ad with
    {
        Id = Storable(ad.Id),
        Site = Share(ad.Site),
        PageTopic = ShareOptional(ad.PageTopic),
        Selector = ShareOptional(ad.Selector),
        Advertiser = ShareOptional(ad.Advertiser),
        Topic = ShareOptional(ad.Topic),
        Details = ad.Details with
        {
            Reason = Share(ad.Details.Reason, MaxReasonLength),
            Words = ad.Words is null ? null : Storable(ad.Words, AdRecord.MaxWordsLength),
        },
        Chance = Finite(ad.Chance),
        RuleId = ShareOptional(ad.RuleId),
        Error = Finite(ad.Error),
        UniquenessBits = Finite(ad.UniquenessBits),
        UniquenessPercentile = Finite(ad.UniquenessPercentile),
    };

    public RevisitAdRecord Compact(RevisitAdRecord ad) =>
        new(ad.Time, Share(ad.Site), Share(ad.Selector), ShareOptional(ad.PageTopic), Share(ad.Topic))
        {
            Advertiser = ShareOptional(ad.Advertiser),
            Topics = ad.Topics,
        };

    public void Clear() => _strings.Clear();

    // JSON has no way to write the others.
    private static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    private string? ShareOptional(string? text) => text is null ? null : Share(text);

    private string Share(string text, int maxLength = MaxNameLength)
    {
        text = Storable(text, maxLength);
        if (_strings.TryGetValue(text, out var shared))
        {
            return shared;
        }

        if (_strings.Count == MaxPooled)
        {
            // Common strings come straight back, at the price of one more copy each.
            Clear();
        }

        _strings.Add(text);
        return text;
    }
}
