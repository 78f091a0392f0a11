using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <param name="Site">Where the redirects ended.</param>
internal sealed record LandingReading(LandingOutcome Outcome, SourceReading? Reading = null, string? Site = null);

/// <summary>What landing pages say, without the person's corrections. Each page is fetched once, however many ads lead to it.</summary>
internal sealed class LandingReadings(
    LandingFetcher fetcher, KeptLandings kept, WorkQueue model, AdCategorizer categorizer, Func<string, string> siteOf, TimeProvider time)
    : IDisposable
{
    private static readonly TimeSpan KeepRead = TimeSpan.FromDays(1);
    private static readonly TimeSpan KeepFailed = TimeSpan.FromMinutes(5);

    private readonly BoundedCache<string, Entry> _entries = new(500);
    private readonly SemaphoreSlim _fetching = new(64);

    // Pages choose the landings, and must not be able to aim the product at one site.
    private readonly RateLimit _perSite = new(burst: 30, perSecond: 0.2, time);

    public Task<LandingReading> ReadAsync(Landing landing, BrowserIdentity browser)
    {
        if ((WebAddress.Parse(landing.Url) ?? WebAddress.Parse($"https://{landing.Domain}/")) is not { } address)
        {
            return Task.FromResult(new LandingReading(new(LandingState.LeftAlone)));
        }

        // A button in an e-mail can look like an ad, and its one-time link must stay unspent.
        address = RevisitableUrl.From(LandingFetcher.Bare(address).AbsoluteUri) ?? LandingFetcher.Bare(new Uri(address, "/"));
        var key = address.AbsoluteUri;
        if (_entries.TryGet(key, out var known) && !IsStale(known))
        {
            return known.Reading;
        }

        if (kept.Find(address, KeepRead) is { } earlier)
        {
            return Task.FromResult(earlier);
        }

        if (known is not null)
        {
            _entries.Remove(key);
        }

        return _entries.GetOrAdd(key, _ => new Entry(Task.Run(() => FetchAsync(address, landing.Domain, browser)), time.GetUtcNow())).Reading;
    }

    public void Clear() => _entries.Clear();

    public void Dispose() => fetcher.Dispose();

    private bool IsStale(Entry entry) => entry.Reading switch
    {
        { IsCompleted: false } => false,
        { IsCompletedSuccessfully: false } or { Result.Outcome.State: LandingState.Busy } => true,
        _ => time.GetUtcNow() - entry.Since > (entry.Reading.Result.Outcome.HasFailed ? KeepFailed : KeepRead),
    };

    private async Task<LandingReading> FetchAsync(Uri address, string site, BrowserIdentity browser)
    {
        if (!_perSite.Allows(site) || !await _fetching.WaitAsync(LandingFetcher.Patience))
        {
            return new LandingReading(new(LandingState.Busy));
        }

        try
        {
            var mark = kept.Mark;
            var page = await fetcher.FetchAsync(address, browser);
            var reading = page.Html is null
                ? null
                : await model.RunAsync(() => categorizer.OfLanding(page.Address.AbsoluteUri, page.Html, page.ContentType));
            var read = new LandingReading(page.Outcome, reading, siteOf(page.Address.IdnHost));
            kept.Keep(mark, address, read);
            return read;
        }
        finally
        {
            _fetching.Release();
        }
    }

    private sealed record Entry(Task<LandingReading> Reading, DateTimeOffset Since);
}
