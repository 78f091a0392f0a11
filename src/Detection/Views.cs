namespace MyAdChoices.Detection;

/// <summary>How far a selector is from its first verdict. The needed counts are totals, not what remains.</summary>
public sealed record SelectorProgress(string Selector, int Pages, int PagesNeeded, int RevisitAds, int RevisitAdsNeeded)
{
    public bool IsReady => Pages >= PagesNeeded && RevisitAds >= RevisitAdsNeeded;
}

/// <param name="Share">Of the pages whose trackers are known, from 0 to 1.</param>
/// <param name="Similarity">The cosine between the top-level profile it saw and the actual one, from 0 to 1.</param>
public sealed record TrackerView(string Site, int Pages, double Share, double Similarity);

/// <summary>One top-level topic: its least and greatest share of what a selector saw, and its share of the ads shown to strangers.</summary>
public sealed record TopicBand(string Topic, string Name, double Min, double Max, double Q);

/// <param name="Topics">Every top-level topic, in the taxonomy's order.</param>
public sealed record SelectorView(SelectorProgress Progress, IReadOnlyList<TopicBand> Topics);

/// <summary>One top-level topic of the person's actual profile.</summary>
public sealed record TopicShare(string Topic, string Name, int Pages, double Share);

/// <summary>How much of one company's recent advertising was aimed at the person. All the names of one owner share it.</summary>
/// <param name="Share">The mean of its ads' chances. <paramref name="Least"/> and <paramref name="Most"/> bound it with about 90% confidence.</param>
/// <param name="Ads">How many of the person's ads this rests on.</param>
/// <param name="Interests">The topics that it seems to use, the most used first.</param>
public sealed record SelectorTargeting(double Share, double Least, double Most, int Ads, int RevisitAds, IReadOnlyList<UsedInterest> Interests);

/// <param name="Ads">How many ads on this sub-topic were likely aimed at the person.</param>
public sealed record UsedInterest(string Topic, string Name, int Ads);
