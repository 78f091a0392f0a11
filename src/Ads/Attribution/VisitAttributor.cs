using System.Runtime.CompilerServices;

namespace MyAdChoices.Ads;

/// <summary>
/// Says which visit a request belongs to. A request names only the document that made it, often only that document's origin, so each
/// visit claims the URLs and origins of its page and frames. When two visits could be meant, the answer is null. Thread-safe.
/// </summary>
public sealed class VisitAttributor<TVisit>(TimeProvider time)
    where TVisit : class
{
    private const int MaxReferrers = 8192;
    private const int MaxClaimsPerReferrer = 16;
    private const int MaxKeyLength = 512;

    /// <summary>How long after its last request a page with no script still counts as loading.</summary>
    private readonly long _loadingTicks = 10 * time.TimestampFrequency;

    /// <summary>A silent page is forgotten after an hour: a browser that crashed never says that its pages closed.</summary>
    private readonly long _memoryTicks = 3600 * time.TimestampFrequency;

    private readonly BoundedCache<string, List<Claim>> _documents = new(MaxReferrers);

    /// <summary>Stylesheets and modules are referrers too. Nearly every page shares their origins, so they are kept apart and asked last.</summary>
    private readonly BoundedCache<string, List<Claim>> _assets = new(MaxReferrers / 4);

    private readonly ConditionalWeakTable<TVisit, Page> _pages = [];
    private readonly Lock _gate = new();
    private long _step;

    public void OnVisit(string url, TVisit visit)
    {
        lock (_gate)
        {
            AddClaims(_documents, url, new Claim(Touch(PageOf(visit)), IsFrame: false));
        }
    }

    /// <summary>The in-page script names a frame's page exactly.</summary>
    public void OnFrame(string frameUrl, TVisit visit)
    {
        lock (_gate)
        {
            AddClaims(_documents, frameUrl, new Claim(Touch(PageOf(visit)), IsFrame: true));
        }
    }

    public TVisit? Attribute(string url, string? referer, string? origin, bool isFrame)
    {
        var source = string.IsNullOrEmpty(referer) ? origin : referer;
        if (OriginOf(source) is not { } sourceOrigin)
        {
            return null;
        }

        lock (_gate)
        {
            var claims = ClaimsOn(_documents, source!, sourceOrigin) ?? (OriginOf(origin) is { } named ? ClaimsOn(_documents, named, named) : null)
                ?? ClaimsOn(_assets, source!, sourceOrigin);
            var page = claims is null ? null : Choose(claims);
            if (isFrame)
            {
                // A frame of an unknown page is claimed by nobody, lest its requests go to the last page that had such a frame.
                AddClaims(_documents, url, new Claim(Touch(page ?? new Page(null, ++_step)), IsFrame: true));
            }
            else if (page is not null && IsAsset(url))
            {
                AddClaims(_assets, url, new Claim(page, IsFrame: true));
            }

            return page is null ? null : Touch(page).Visit;
        }
    }

    public void MarkOpen(TVisit visit) => Mark(visit, isOpen: true);

    public void MarkClosed(TVisit visit) => Mark(visit, isOpen: false);

    public void Clear()
    {
        lock (_gate)
        {
            _documents.Clear();
            _assets.Clear();
            _pages.Clear();
        }
    }

    /// <summary>With a closing slash, as a referrer cut down to its origin has.</summary>
    private static string? OriginOf(string? url)
    {
        var host = Hosts.RangeIn(url);
        if (host.End.Value == host.Start.Value || host.End.Value > MaxKeyLength)
        {
            return null;
        }

        var end = url.AsSpan(host.End).IndexOfAny('/', '?', '#') is >= 0 and var length ? host.End.Value + length : url!.Length;
        return url.AsSpan(end) is "/" ? url : string.Concat(url.AsSpan(0, Math.Min(end, MaxKeyLength)), "/");
    }

    private static string KeyOf(string url) => url[..Math.Min(url.IndexOf('#') is >= 0 and var fragment ? fragment : url.Length, MaxKeyLength)];

    private static bool IsAsset(string url)
    {
        var path = url.AsSpan(0, url.IndexOf('?') is >= 0 and var query ? query : url.Length);
        return path.EndsWith("css") || path.EndsWith("/css2") || path.EndsWith(".js") || path.EndsWith(".mjs");
    }

    private static List<Claim>? ClaimsOn(BoundedCache<string, List<Claim>> referrers, string url, string origin) =>
        (url.Length > origin.Length && referrers.TryGet(KeyOf(url), out var claims)) || referrers.TryGet(origin, out claims) ? claims : null;

    private static void AddClaims(BoundedCache<string, List<Claim>> referrers, string url, Claim claim)
    {
        if (OriginOf(url) is not { } origin)
        {
            return;
        }

        foreach (var key in (ReadOnlySpan<string>)[origin, KeyOf(url)])
        {
            var claims = referrers.GetOrAdd(key, _ => []);
            var own = claims.FindIndex(other => other.Page == claim.Page);
            if (own >= 0 && !claims[own].IsFrame)
            {
                continue;
            }

            claims.RemoveAll(other => other.Page == claim.Page || other.Page.Visit is null);
            claims.Add(claim);
            if (claims.Count > MaxClaimsPerReferrer)
            {
                claims.RemoveAt(Math.Max(claims.FindIndex(0, MaxClaimsPerReferrer, other => other.Page.IsOpen != true), 0));
            }
        }
    }

    /// <summary>The newest claim that is not closed, unless another could be meant as well.</summary>
    private Page? Choose(List<Claim> claims)
    {
        var now = time.GetTimestamp();
        Claim? newest = null;
        for (var i = claims.Count - 1; i >= 0; i--)
        {
            var (page, isFrame) = claims[i];
            var silence = now - page.LastSeen;
            if (silence > _memoryTicks || page.IsOpen == false)
            {
                continue;
            }

            if (newest is not { } chosen)
            {
                // A page that a later one replaced does not come back when that one closes, unless it is known to be open.
                newest = i == claims.Count - 1 || page.IsOpen == true || silence < _loadingTicks ? claims[i] : null;
            }
            else if (page.IsOpen == true || ((isFrame || chosen.IsFrame) && page.LastStep > chosen.Page.FirstStep && silence < _loadingTicks))
            {
                return null;
            }
        }

        // A page sends its last beacons just after it closes.
        return newest?.Page ?? (now - claims[^1].Page.LastSeen < _loadingTicks ? claims[^1].Page : null);
    }

    private void Mark(TVisit visit, bool isOpen)
    {
        lock (_gate)
        {
            Touch(PageOf(visit)).IsOpen = isOpen;
        }
    }

    private Page PageOf(TVisit visit) => _pages.GetValue(visit, key => new Page(key, ++_step));

    private Page Touch(Page page)
    {
        (page.LastStep, page.LastSeen) = (++_step, time.GetTimestamp());
        return page;
    }

    private readonly record struct Claim(Page Page, bool IsFrame);

    /// <summary>Steps order events that the clock cannot tell apart.</summary>
    private sealed class Page(TVisit? visit, long firstStep)
    {
        public TVisit? Visit => visit;

        public long FirstStep => firstStep;

        public long LastStep { get; set; }

        public long LastSeen { get; set; }

        /// <summary>Null until the in-page script speaks.</summary>
        public bool? IsOpen { get; set; }
    }
}
