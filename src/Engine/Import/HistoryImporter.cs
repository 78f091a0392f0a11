using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Import;

/// <param name="WithTopic">How many of those added have a topic. The others count only for retargeting.</param>
/// <param name="Known">Imported before, or recorded by the proxy at the time.</param>
/// <param name="Private">On tunnelled or paused sites, or at a local name or a bare address.</param>
public sealed record ImportCounts(int Added = 0, int WithTopic = 0, int Known = 0, int Private = 0)
{
    public ImportCounts Plus(ImportCounts other) =>
        new(Added + other.Added, WithTopic + other.WithTopic, Known + other.Known, Private + other.Private);
}

/// <summary>Turns pages from a browser's history into visits. The topic comes from the address and title: nothing is fetched.</summary>
public sealed class HistoryImporter(AdEngine engine)
{
    /// <summary>Small enough for a lively progress bar; and what was added stays when an import is interrupted.</summary>
    public const int BatchSize = 250;

    // The browser and the proxy note one visit at slightly different moments.
    private static readonly TimeSpan SameVisit = TimeSpan.FromSeconds(30);

    /// <summary>Verdicts take the import into account after its last batch: one that is not exactly full, and may be empty.</summary>
    public async Task<ImportCounts> ImportAsync(IReadOnlyList<BrowserVisit> batch, CancellationToken cancellation)
    {
        if (batch.Count == 0)
        {
            await engine.ImportAsync([]);
            return new ImportCounts();
        }

        // The person's own topics for sites are among what is loaded.
        await engine.Loaded;
        var pausedSites = engine.Pauses.Current.Select(pause => pause.Site).ToHashSet();
        var (oldest, newest) = (batch.Min(page => page.Time), batch.Max(page => page.Time));
        var stored = engine.History.VisitsBetween(Shifted(oldest, -SameVisit), Shifted(newest, SameVisit)).ToLookup(visit => visit.Site);
        var fresh = new Dictionary<(string Site, DateTimeOffset Time), VisitRecord>();
        var privatePages = 0;
        foreach (var page in batch)
        {
            cancellation.ThrowIfCancellationRequested();
            if (PublicHostOf(page.Url) is not { } host || engine.Tunnels.Find(host) is not null
                || (engine.Lists.Current.SiteOf(host) is var site && pausedSites.Contains(site)))
            {
                privatePages++;
                continue;
            }

            // The history file keeps milliseconds, and a second import must find the same time there.
            var time = DateTimeOffset.FromUnixTimeMilliseconds(page.Time.ToUnixTimeMilliseconds());
            if (!stored[site].Any(visit => (visit.Time - time).Duration() <= (visit.Imported ? TimeSpan.Zero : SameVisit)))
            {
                var topic = engine.Categorizer.OfText(page.Url, page.Title, null).Topic;
                fresh.TryAdd((site, time), new VisitRecord(engine.History.NextVisitId(), time, site, topic, [], Imported: true));
            }
        }

        var added = await engine.ImportAsync([.. fresh.Values], moreFollow: batch.Count == BatchSize);
        var withTopic = Math.Min(added, fresh.Values.Count(visit => visit.Topic is not null));
        return new ImportCounts(added, withTopic, batch.Count - privatePages - added, privatePages);
    }

    private static DateTimeOffset Shifted(DateTimeOffset time, TimeSpan by) =>
        new(Math.Clamp(time.UtcTicks + by.Ticks, 0, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);

    private static string? PublicHostOf(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var address) && address is { Scheme: "http" or "https", HostNameType: UriHostNameType.Dns }
        && address.IdnHost.TrimEnd('.') is var host && host.Contains('.') && host[host.LastIndexOf('.')..] is not (".localhost" or ".local")
            ? host
            : null;
}
