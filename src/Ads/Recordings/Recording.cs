namespace MyAdChoices.Ads;

public sealed record RecordedThirdParty(string Site, string? Owner, int Requests, int AdRequests);

/// <summary>A site that was asked for an ad or sent one. <paramref name="Ads"/> counts only those readable in the recording.</summary>
public sealed record RecordedSelector(string Site, string? Owner, int Ads);

public sealed record RecordedAd(string Selector, string? Advertiser, string? LandingUrl, string Text, bool IsVideo);

public sealed record RecordedPage(
    string Url,
    string Site,
    IReadOnlyList<RecordedThirdParty> ThirdParties,
    IReadOnlyList<RecordedSelector> Selectors,
    IReadOnlyList<RecordedAd> Ads);

/// <summary>What the product makes of a browser's recording (a HAR file), by the code that it runs on live traffic.</summary>
/// <param name="Attributed">How many of the third-party requests could be traced to their page.</param>
public sealed record Recording(int Requests, int ThirdPartyRequests, int Attributed, IReadOnlyList<RecordedPage> Pages)
{
    /// <exception cref="InvalidDataException">The file is not a whole HAR.</exception>
    public static Recording Read(string path, AdKnowledge knowledge)
    {
        var entries = HarFile.Read(path);
        var clock = new RecordedClock();
        var attributor = new VisitAttributor<PageTally>(clock);
        var pages = new List<PageTally>();
        var strays = new List<string>();
        foreach (var entry in entries)
        {
            clock.Now = entry.Start;
            if (entry.Type != RequestType.Document)
            {
                var isFrame = entry.Type == RequestType.Subdocument;
                if (attributor.Attribute(entry.Url, entry.Referer, entry.Origin, isFrame, entry.FetchSite) is { } page)
                {
                    page.Add(entry);
                }
                else
                {
                    strays.Add(knowledge.SiteOf(Hosts.Of(entry.Url)));
                }
            }
            else if (entry is { Status: (>= 200 and < 300) or 304, IsPrefetch: false })
            {
                pages.Add(new PageTally(entry.Url, knowledge));
                attributor.OnVisit(entry.Url, pages[^1]);
            }
        }

        List<RecordedPage> reports = [.. pages.Select(page => page.Report())];
        var attributed = reports.SelectMany(page => page.ThirdParties).Sum(party => party.Requests);
        var visited = reports.Select(page => page.Site).ToHashSet();
        return new Recording(entries.Count, attributed + strays.Count(site => !visited.Contains(site)), attributed, reports);
    }

    private sealed class RecordedClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.UtcTicks;
    }
}
