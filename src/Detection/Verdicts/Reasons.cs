namespace MyAdChoices.Detection;

/// <summary>The evidence for a verdict, in plain words.</summary>
internal static class Reasons
{
    public const string NoTopic = "The ad's topic could not be read, so it cannot be compared with your browsing.";

    public const string NoSelector = "The company that chose this ad could not be named, so there is nothing to compare it with.";

    public const string CoinToss =
        "The ads that this company shows a stranger are too like your interests, or too few: a verdict would be close to a coin toss.";

    public static string Retargeted(string advertiser) => $"You visited {advertiser} before this ad for it appeared.";

    public static string Learning(SelectorProgress progress) => progress.Pages < progress.PagesNeeded
        ? $"Still learning, {progress.Pages} of {progress.PagesNeeded} pages seen by this company."
        : $"Still learning, {progress.RevisitAds} of {progress.RevisitAdsNeeded} ads that this company showed to a stranger.";

    public static string Tested(Detector detector, int topic, string topicName, bool isFlagged, Scenario scenario)
    {
        var reading = scenario == Scenario.Paranoid ? "everything you read" : "what this company saw you read";
        var shower = scenario == Scenario.Paranoid ? "this company" : "it";
        var place = detector.IsForPage ? " on pages like this" : "";
        var evidence = $"{topicName} is {Range(detector.Band.Min[topic], detector.Band.Max[topic])} of {reading}, " +
            $"{(isFlagged ? "but" : "and")} {Share(detector.Q[topic])} of the ads {shower} shows a stranger{place}.";
        var doubt = detector.D[topic] is > 0.05 and < 0.95 and var chance
            ? $" That is borderline: the test flags {Math.Round(chance * 100)}% of such ads, by lot."
            : "";
        var error = isFlagged
            ? $"This test also flags {Odds(detector.Error)} untargeted ads."
            : $"This test misses {Odds(detector.Error)} interest-based ads.";
        return $"{evidence}{doubt} {error}";
    }

    // The stated error is the larger of the two rates, so either may be lower.
    internal static string Odds(double chance) => chance switch
    {
        < 0.01 => "under 1 in 100",
        >= 0.365 => "up to about 2 in 5",
        _ => $"up to about 1 in {Math.Round(1 / chance)}",
    };

    private static string Share(double share) => share switch
    {
        0 => "none",
        < 0.005 => "under 1%",
        _ => $"{Percent(share)}%",
    };

    private static string Range(double min, double max) => Percent(min) == Percent(max) ? Share(max) : $"{Percent(min)}–{Percent(max)}%";

    private static double Percent(double share) => Math.Round(share * 100, MidpointRounding.AwayFromZero);
}
