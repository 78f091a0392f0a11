namespace MyAdChoices.Detection;

/// <summary>What a fit says of a company as a whole.</summary>
internal static class Targeting
{
    private const int Steps = 100;
    private const double Tail = 0.05;
    private const int MaxInterests = 5;

    // Among many ads, a few look aimed by accident.
    private const double LeastAdsOfInterest = 2.5;
    private const double LeastShareOfInterest = 0.01;

    // What strangers are shown is itself a sample. In the simulated markets, this over the root of its size covers that.
    private const double RevisitNoise = 0.35;

    public static SelectorTargeting Of(TopicIndex topics, MixtureFit fit, Func<string, string> nameOf)
    {
        var ads = fit.Evidence.Ads;
        var sources = Enumerable.Range(0, ads.Length).Select(fit.SourcesOf).ToArray();
        var share = sources.Average(fit.ChanceOf);
        var (least, most) = Interval(sources, fit.TargetedWeight);
        var noise = Math.Max(fit.Doubt, RevisitNoise / Math.Sqrt(fit.Evidence.RevisitAds.Length + 1));
        var interests = ads.Zip(sources)
            .Where(ad => ad.First.Visited == AdvertiserVisit.Never && ad.First.Sample.Topics.Count > 0 && fit.ChanceOf(ad.Second) >= 0.5)
            .GroupBy(ad => topics.IdOf(ad.First.Sample.Topics[0].Topic), ad => fit.ChanceOf(ad.Second))
            .Where(topic => topic.Sum() >= Math.Max(LeastAdsOfInterest, LeastShareOfInterest * ads.Length))
            .OrderByDescending(topic => topic.Sum()).Take(MaxInterests)
            .Select(topic => new UsedInterest(topic.Key, nameOf(topic.Key), topic.Count()));
        return new SelectorTargeting(
            Math.Round(share, 3),
            Math.Round(Math.Max(0, share - double.Hypot(Math.Max(share - least, 0), noise)), 3),
            Math.Round(Math.Min(1, share + double.Hypot(Math.Max(most - share, 0), noise)), 3),
            ads.Length,
            fit.Evidence.RevisitAds.Length,
            [.. interests]);
    }

    /// <summary>The middle 90% of the likelihood over the targeted share, with the make-up of either side held as fitted.</summary>
    private static (double Least, double Most) Interval(double[][] sources, double fitted)
    {
        var untargeted = Array.ConvertAll(sources, ad => Math.Min(1, ad[MixtureFit.Context] + ad[MixtureFit.General]));
        var logs = Enumerable.Range(0, Steps).Select(step => (step + 0.5) / Steps)
            .Select(share => untargeted.Sum(chance => Math.Log((chance * (1 - share) / (1 - fitted)) + ((1 - chance) * share / fitted))))
            .ToArray();
        var peak = logs.Max();
        var posterior = Credits.Normalised(Array.ConvertAll(logs, log => Math.Exp(log - peak)));
        var passed = 0.0;
        var cumulative = Array.ConvertAll(posterior, chance => passed += chance);
        return ((double)Array.FindIndex(cumulative, sum => sum > Tail) / Steps, (Array.FindIndex(cumulative, sum => sum >= 1 - Tail) + 1.0) / Steps);
    }
}
