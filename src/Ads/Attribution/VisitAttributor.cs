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
    private const int MaxRecentPages = 64;

    /// <summary>How long after its last request a page with no script still counts as loading.</summary>
    private readonly long _loadingTicks = 10 * time.TimestampFrequency;

    /// <summary>A silent page is forgotten after an hour: a browser that crashed never says that its pages closed.</summary>
    private readonly long _memoryTicks = 3600 * time.TimestampFrequency;

    private readonly Referrers _documents = new(MaxReferrers);

    /// <summary>
    /// Stylesheets and modules are referrers too. Nearly every page shares their origins, so they are kept apart and asked last.
    /// </summary>
    private readonly Referrers _assets = new(MaxReferrers / 4);

    private readonly ConditionalWeakTable<TVisit, Claimant> _pages = [];
    private readonly List<Claimant> _recent = [];
    private readonly Lock _gate = new();
    private long _step;

    /// <summary>When a request last named a referrer that no page claims.</summary>
    private long? _strangerSeen;

    public void OnVisit(string url, TVisit visit)
    {
        lock (_gate)
        {
            _documents.Add(url, new Claim(Touch(PageOf(visit)), IsFrame: false));
        }
    }

    /// <summary>The in-page script names a frame's page exactly.</summary>
    public void OnFrame(string frameUrl, TVisit visit)
    {
        lock (_gate)
        {
            _documents.Add(frameUrl, new Claim(Touch(PageOf(visit)), IsFrame: true));
        }
    }

    /// <param name="fetchSite">
    /// The Sec-Fetch-Site header. It shows that a request with no referrer came from some page, and not from the browser itself or
    /// another program; such a request belongs to the only page that is open or loading, if there is only one.
    /// </param>
    public TVisit? Attribute(string url, string? referer, string? origin, bool isFrame, string? fetchSite = null)
    {
        // The browser sends ad-measurement reports for a page, but names their recipient as the referrer.
        var isAnonymous = (string.IsNullOrEmpty(referer) && origin is null or "" or "null")
            || url.AsSpan(Hosts.RangeIn(url).End).StartsWith("/.well-known/attribution-reporting/");
        if (isAnonymous && fetchSite is not ("cross-site" or "same-site" or "same-origin"))
        {
            return null;
        }

        lock (_gate)
        {
            var claims = _documents.ClaimsOn(referer) ?? _documents.ClaimsOn(origin) ?? _assets.ClaimsOn(referer);
            var page = isAnonymous ? OnlyLivePage() : claims is null ? null : Choose(claims);
            if (claims is null && !isAnonymous)
            {
                _strangerSeen = time.GetTimestamp();
            }

            if (isFrame)
            {
                // A frame of an unknown page is claimed by nobody, lest its requests go to the last page that had such a frame.
                _documents.Add(url, new Claim(Touch(page ?? new Claimant(null, ++_step)), IsFrame: true));
            }
            else if (page is not null && IsAsset(url))
            {
                _assets.Add(url, new Claim(page, IsFrame: true));
            }

            return page is null ? null : (TVisit?)Touch(page).Visit;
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
            _recent.Clear();
        }
    }

    /// <summary>Drops some visits with their claims, and every claim on some hosts.</summary>
    public void Forget(Func<TVisit, bool> isVisitGone, Func<string, bool> isHostGone)
    {
        bool IsGone(Claimant page) => page.Visit is TVisit visit && isVisitGone(visit);

        lock (_gate)
        {
            _documents.Forget(IsGone, isHostGone);
            _assets.Forget(IsGone, isHostGone);
            _recent.RemoveAll(IsGone);
        }
    }

    private static bool IsAsset(string url)
    {
        var path = url.AsSpan(0, url.IndexOf('?') is >= 0 and var query ? query : url.Length);
        return path.EndsWith("css") || path.EndsWith("/css2") || path.EndsWith(".js") || path.EndsWith(".mjs");
    }

    /// <summary>The newest claim that is not closed, unless another could be meant as well.</summary>
    private Claimant? Choose(List<Claim> claims)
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

    private Claimant? OnlyLivePage()
    {
        var now = time.GetTimestamp();
        var live = _recent.FindAll(page => page.IsOpen != false && now - page.LastSeen < (page.IsOpen == true ? _memoryTicks : _loadingTicks));
        return live is [var only] && !(now - _strangerSeen < time.TimestampFrequency) ? only : null;
    }

    private Claimant PageOf(TVisit visit)
    {
        if (!_pages.TryGetValue(visit, out var page))
        {
            _pages.Add(visit, page = new Claimant(visit, ++_step));
            if (_recent.Count == MaxRecentPages)
            {
                _recent.Remove(_recent.MinBy(other => (other.IsOpen == true, other.LastStep))!);
            }

            _recent.Add(page);
        }

        return page;
    }

    private Claimant Touch(Claimant page)
    {
        (page.LastStep, page.LastSeen) = (++_step, time.GetTimestamp());
        return page;
    }
}
