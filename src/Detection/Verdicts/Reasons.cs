namespace MyAdChoices.Detection;

/// <summary>The evidence for a verdict, in plain words.</summary>
internal static class Reasons
{
    public static string For(VerdictFigures figures, AdClass adClass, string? advertiser, Func<string, string> nameOf) => figures.Ground switch
    {
        VerdictGround.NoTopic => "The ad's topic could not be read, so it cannot be compared with your browsing.",
        VerdictGround.NoSelector => "The company that chose this ad could not be named, so there is nothing to compare it with.",
        VerdictGround.NoPages => "This company has not seen you read a page with a topic, so there is nothing to compare the ad with.",
        VerdictGround.CoinToss =>
            "The ads that this company shows a stranger are too like your interests, or too few: a verdict would be close to a coin toss.",
        VerdictGround.SolverFailed => "The solver found no answer in time, or did not load. `myadchoices doctor` checks it.",
        VerdictGround.VisitedAdvertiser => $"You visited {advertiser} before this ad for it appeared.",
        VerdictGround.Learning when figures.Pages < figures.PagesNeeded =>
            $"Still learning, {figures.Pages} of {figures.PagesNeeded} pages seen by this company.",
        VerdictGround.Learning =>
            $"Still learning, {figures.RevisitAds} of {figures.RevisitAdsNeeded} ads that this company showed to a stranger.",
        _ => Tested(figures, nameOf(figures.Topic ?? ""), adClass == AdClass.InterestBased),
    };

    // The stated error is the larger of the two rates, so either may be lower.
    internal static string Odds(double chance) => chance switch
    {
        < 0.01 => "under 1 in 100",
        >= 0.365 => "up to about 2 in 5",
        _ => $"up to about 1 in {Math.Round(1 / chance)}",
    };

    private static string Tested(VerdictFigures figures, string topicName, bool isFlagged)
    {
        var isParanoid = figures.Scenario == Scenario.Paranoid;
        var reading = isParanoid ? "everything you read" : "what this company saw you read";
        var place = figures.IsForPage ? " on pages like this" : "";
        var evidence = figures is { LeastRead: { } least, MostRead: { } most }
            ? $"{topicName} is {Range(least, most)} of {reading}, {(isFlagged ? "but" : "and")} {Share(figures.StrangerShare)} "
                + $"of the ads {(isParanoid ? "this company" : "it")} shows a stranger{place}."
            : $"{topicName} is {Share(figures.StrangerShare)} of the ads this company shows a stranger{place}. "
                + "The figures on your reading went when you had a site forgotten.";
        var doubt = figures.FlaggedShare is > 0.05 and < 0.95 and var chance
            ? $" That is borderline: the test flags {Math.Round(chance * 100)}% of such ads, by lot."
            : "";
        var error = isFlagged
            ? $"This test also flags {Odds(figures.Error ?? 0)} untargeted ads."
            : $"This test misses {Odds(figures.Error ?? 0)} interest-based ads.";
        return $"{evidence}{doubt} {error}";
    }

    internal static string Share(double share) => share switch
    {
        0 => "none",
        < 0.005 => "under 1%",
        _ => $"{Percent(share)}%",
    };

    private static string Range(double min, double max) => Percent(min) == Percent(max) ? Share(max) : $"{Percent(min)}–{Percent(max)}%";

    private static double Percent(double share) => Math.Round(share * 100, MidpointRounding.AwayFromZero);
}
