using System.Globalization;

namespace MyAdChoices.Categorization;

/// <summary>Reads the categories that a bid declares, by Data/ads/bids.txt.</summary>
internal static class BidCategories
{
    private const int MaxCategories = 50;

    // Buyers label their own ads, and often a whole campaign at once. No public data measures this.
    private const double Trust = 0.85;

    // A bid that lists more top-level topics than this is casting about, and each of its subjects is that much less likely.
    private const double MostTopicsTrusted = 4;

    private static readonly Dictionary<string, string> Broadest = Codes().Where(entry => entry.Id == "broadest")
        .ToDictionary(entry => Taxonomy.TopOf(entry.Text), entry => entry.Text);

    private static readonly ILookup<string, string> Ids = (
        from entry in Codes()
        where entry.Id != "broadest"
        let codes = Expand(entry.Text)
        from code in codes
        orderby codes.Count, entry.Id.Contains('/') descending
        select (code, entry.Id)).ToLookup(pair => pair.code, pair => pair.Id, StringComparer.OrdinalIgnoreCase);

    public static SourceReading Read(IReadOnlyList<string> categories, int? cattax)
    {
        var named = categories.Take(MaxCategories).Select(category => IdsOf(category, cattax).ToList()).ToList();
        var listed = named.Select(ids => ids.Find(id => id[0] != '+')).OfType<string>().Distinct().ToList();

        // "IAB7" beside "IAB7-20" adds nothing.
        var topics = listed.Where(id => !listed.Exists(other => other != id && Taxonomy.Covers(id, other)))
            .Select(id => Broadest.GetValueOrDefault(id, id)).ToList();
        var subjects = topics.SelectMany(Subjects.OfTopic).Concat(named.SelectMany(ids => ids).Where(id => id[0] == '+').Select(id => id[1..]));
        var subjectChance = Trust * Math.Min(1, MostTopicsTrusted / Math.Max(1, topics.DistinctBy(Taxonomy.TopOf).Count()));
        var chances = new Chances(topics.Select(id => KeyValuePair.Create(id, Trust / topics.Count)));
        return new(EvidenceSource.Bid, chances)
        {
            Subjects = new(subjects.Distinct().Select(id => KeyValuePair.Create(id, subjectChance))),
            IsSure = Evidence.StandsOut(chances),
        };
    }

    /// <summary>The topics of a code, narrowest first, and its subjects.</summary>
    private static IEnumerable<string> IdsOf(string? category, int? cattax)
    {
        var code = category?.Trim() ?? "";
        if (code.StartsWith("IAB", StringComparison.OrdinalIgnoreCase))
        {
            return Ids[code].Concat(Ids[code.Split('-')[0]]);
        }

        // OpenRTB's numbers. 4 describes audiences, and from 500 on they are a vendor's own. Bids often leave the number out:
        // a bare code then belongs to no Content 1.0, and only Ad Product 2.0 counts from 1000.
        var prefix = cattax switch
        {
            2 or 5 or 6 or 7 or 9 => "c",
            3 => "a",
            8 => "p",
            null => code.Length == 4 ? "p" : "c",
            _ => null,
        };
        return prefix is null ? [] : Ids[prefix + code];
    }

    private static IEnumerable<(string Id, string Text)> Codes() =>
        BundledData.Entries("ads/bids").SelectMany(entry => entry.Text.Split(' '), (entry, text) => (entry.Id, text));

    /// <summary>"IAB7-25..27" is IAB7-25, IAB7-26 and IAB7-27.</summary>
    private static List<string> Expand(string range)
    {
        if (range.Split("..") is not [var first, var last])
        {
            return [range];
        }

        var prefix = first.TrimEnd("0123456789".ToCharArray());
        var (from, to) = (int.Parse(first[prefix.Length..], CultureInfo.InvariantCulture), int.Parse(last, CultureInfo.InvariantCulture));
        return [.. Enumerable.Sequence(from, to, 1).Select(number => $"{prefix}{number}")];
    }
}
