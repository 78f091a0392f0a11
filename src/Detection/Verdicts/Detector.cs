namespace MyAdChoices.Detection;

/// <summary>The test for one selector on one kind of page, and what it was built from.</summary>
/// <param name="IsForPage">Whether q is conditioned on the page's topic.</param>
internal sealed record Detector(Band Band, double[] Q, bool IsForPage, double[] D, double Error)
{
    /// <exception cref="SolverException"/>
    public static Detector Build(TopicIndex topics, Evidence evidence, short pageTopic, DetectionOptions options, TimeSpan timeLimit)
    {
        var band = Band.OfWindows(evidence.Pages, topics.Count, options.MinPages);
        if (options.Model == DetectionModel.Paper)
        {
            var shares = UntargetedAds.Shares(topics, evidence.Ads);
            var published = MinimaxProgram.Solve(band, shares, timeLimit);
            return new Detector(band, shares, IsForPage: false, published.D, published.Error);
        }

        var isForPage = pageTopic != TopicIndex.None && evidence.Ads.Count(ad => ad.PageTopic != TopicIndex.None) >= options.MinRevisitAds;
        var untargeted = new UntargetedAds(topics, evidence.Ads, isForPage);
        var q = untargeted.On(isForPage ? pageTopic : TopicIndex.None);
        var test = MinimaxProgram.SolvePooled(StrayReadings.SpreadOver(band, evidence.Pages), q, timeLimit);
        var error = Math.Max(FalseAlarms(test, untargeted.SampleSize), Misses(test, evidence.Pages, options.MisreadRate));
        return new Detector(band, q, isForPage, test.D, error);
    }

    // q is an estimate, so the rate is raised by one standard error: the upper end of Wilson's interval.
    // It needs no allowance for misreading, because the revisit ads were read by the same categoriser.
    private static double FalseAlarms(MinimaxTest test, double ads)
    {
        var rate = Math.Clamp(test.FalseAlarms, 0, 1);
        return ((rate * ads) + 0.5 + Math.Sqrt((rate * (1 - rate) * ads) + 0.25)) / (ads + 1);
    }

    // The band's worst case covers ads that are misread as often as the pages visibly were. Misreading can also hide among real
    // interests, or strike ads alone, so the categoriser's rate is applied to the pages as read, and the larger is taken.
    private static double Misses(MinimaxTest test, short[] pages, double misreadRate)
    {
        var flaggedIfRead = pages.Average(topic => test.D[topic]);
        var flaggedIfMisread = test.D.Average();
        return Math.Max(test.Misses, 1 - double.Lerp(flaggedIfRead, flaggedIfMisread, misreadRate));
    }
}
