using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;

namespace MyAdChoices.Engine.Landings;

/// <param name="Problem">Ends the sentence "Its landing page …".</param>
internal sealed record LandingTopic(string? Topic, string? Problem);

/// <summary>The topics of landing pages. Each page is fetched once, however many ads lead to it.</summary>
internal sealed class LandingTopics(LandingFetcher fetcher, WorkQueue analysis, Categorizer categorizer, TimeProvider time) : IDisposable
{
    private static readonly TimeSpan KeepRead = TimeSpan.FromDays(1);
    private static readonly TimeSpan KeepFailed = TimeSpan.FromMinutes(5);

    private readonly BoundedCache<string, Entry> _entries = new(4000);
    private readonly SemaphoreSlim _fetching = new(16);

    // Pages choose the landings, and must not be able to aim the product at one site.
    private readonly RateLimit _perSite = new(burst: 30, perSecond: 0.2, time);

    public async Task<LandingTopic> ReadAsync(Landing landing, BrowserIdentity browser)
    {
        if ((Report.WebAddress(landing.Url) ?? Report.WebAddress($"https://{landing.Domain}/")) is not { } address)
        {
            return new LandingTopic(null, null);
        }

        // A button in an e-mail can look like an ad, and its one-time link must stay unspent.
        address = RevisitableUrl.From(LandingFetcher.Bare(address).AbsoluteUri) ?? LandingFetcher.Bare(new Uri(address, "/"));
        var key = address.AbsoluteUri;
        if (_entries.TryGet(key, out var known) && IsStale(known))
        {
            _entries.Remove(key);
        }

        return await _entries.GetOrAdd(key, _ => new Entry(Task.Run(() => FetchAsync(address, landing.Domain, browser)), time.GetUtcNow())).Reading;
    }

    public void Clear() => _entries.Clear();

    public void Dispose() => fetcher.Dispose();

    private bool IsStale(Entry entry) =>
        entry.Reading.IsFaulted || time.GetUtcNow() - entry.Since > (entry.Reading is { IsCompletedSuccessfully: true, Result.Problem: null } ? KeepRead : KeepFailed);

    private async Task<LandingTopic> FetchAsync(Uri address, string site, BrowserIdentity browser)
    {
        if (!_perSite.Allows(site) || !await _fetching.WaitAsync(LandingFetcher.Patience))
        {
            return new LandingTopic(null, "was not fetched, because too many were asked for");
        }

        try
        {
            var page = await fetcher.FetchAsync(address, browser);
            return page.Html is null
                ? new LandingTopic(null, page.Problem)
                : new LandingTopic(await analysis.RunAsync(() => categorizer.OfHtml(page.Address.AbsoluteUri, page.Html, page.ContentType).Topic), null);
        }
        finally
        {
            _fetching.Release();
        }
    }

    private sealed record Entry(Task<LandingTopic> Reading, DateTimeOffset Since);
}
