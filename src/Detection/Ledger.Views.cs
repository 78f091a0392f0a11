namespace MyAdChoices.Detection;

public sealed partial class Ledger
{
    /// <summary>Every selector, under the scenario in force, those that saw the most pages first.</summary>
    public IReadOnlyList<SelectorProgress> Progress()
    {
        var options = Options;
        lock (_gate)
        {
            return [.. _selectors.Values().Select(ads => ProgressOf(ads, options))
                .OrderByDescending(progress => progress.Pages).ThenBy(progress => progress.Selector, StringComparer.Ordinal)];
        }
    }

    /// <summary>Every tracker in the kept history, those that saw the most pages first.</summary>
    public IReadOnlyList<TrackerView> Trackers()
    {
        List<TrackerView> views;
        lock (_gate)
        {
            views = _visits.Trackers().ConvertAll(seen => new TrackerView(seen.Observer, seen.Positions.Count,
                (double)seen.Positions.Count / _visits.WatchedVisits, Cosine(seen.PagesByTopLevel, _visits.Everything.PagesByTopLevel)));
        }

        return [.. views.OrderByDescending(view => view.Pages).ThenBy(view => view.Site, StringComparer.Ordinal)];
    }

    /// <summary>Every top-level topic, in the taxonomy's order, over the kept history. All shares are 0 until a page has a topic.</summary>
    public IReadOnlyList<TopicShare> ActualProfile()
    {
        lock (_gate)
        {
            var all = _visits.Everything;
            return [.. _topics.TopLevelIds.Zip(all.PagesByTopLevel,
                (id, pages) => new TopicShare(id, _nameOf(id), pages, (double)pages / Math.Max(all.PagesWithTopic, 1)))];
        }
    }

    /// <summary>Null for a site that neither tracked nor chose an ad. While it is learning, the band is the shares so far.</summary>
    public SelectorView? Describe(string selector)
    {
        var options = Options;
        SelectorProgress progress;
        Evidence evidence;
        lock (_gate)
        {
            if (!_selectors.TryGet(selector, out var ads) && _visits.SeenBy(selector, Scenario.Baseline) is null)
            {
                return null;
            }

            ads ??= new RevisitAds(selector);
            progress = ProgressOf(ads, options);
            evidence = new Evidence(PagesSeenBy(selector, options), ads.ToArray());
        }

        var band = TopLevelBand(evidence.Pages, options);
        var q = _topics.SumByParent(UntargetedAds.Shares(_topics, evidence.Ads));
        return new SelectorView(progress,
            [.. _topics.TopLevelIds.Select((id, topic) => new TopicBand(id, _nameOf(id), band.Min[topic], band.Max[topic], q[topic]))]);
    }

    /// <summary>How far, at the least, this selector's picture of the person is from the population's; null while it is learning.</summary>
    /// <param name="population">A share for each top-level topic, in the taxonomy's order.</param>
    public double? UniquenessBits(string selector, IReadOnlyList<double> population)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(population.Count, _topics.TopLevelIds.Length);
        var options = Options;
        short[] pages;
        lock (_gate)
        {
            pages = PagesSeenBy(selector, options);
        }

        return pages.Length < options.MinPages ? null : TopLevelBand(pages, options).LeastDivergenceFrom(population);
    }

    private static double Cosine(int[] one, int[] other)
    {
        double product = 0, oneSquared = 0, otherSquared = 0;
        for (var index = 0; index < one.Length; index++)
        {
            product += (double)one[index] * other[index];
            oneSquared += (double)one[index] * one[index];
            otherSquared += (double)other[index] * other[index];
        }

        return product == 0 ? 0 : Math.Min(1, product / Math.Sqrt(oneSquared * otherSquared));
    }

    private short[] PagesSeenBy(string selector, DetectionOptions options) =>
        _visits.SeenBy(selector, options.Scenario) is { } seen ? _visits.RecentTopics(seen, options.MaxPages) : [];

    // From the windows themselves: sums of sub-topic bounds would be wider, as their extremes fall in different windows.
    private Band TopLevelBand(short[] pages, DetectionOptions options) =>
        Band.OfWindows(Array.ConvertAll(pages, topic => (short)_topics.ParentOf(topic)), _topics.TopLevelIds.Length, options.MinPages);
}
