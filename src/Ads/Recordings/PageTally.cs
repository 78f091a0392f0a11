using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Gathers the third parties and ads of one recorded page.</summary>
internal sealed partial class PageTally(string url, AdKnowledge knowledge)
{
    private readonly string _site = knowledge.SiteOf(Hosts.Of(url));
    private readonly List<(string Site, bool IsAd)> _requests = [];
    private readonly HashSet<string> _asked = [];
    private readonly List<RecordedAd> _ads = [];

    public void Add(HarEntry entry)
    {
        var host = Hosts.Of(entry.Url);
        var site = knowledge.SiteOf(host);
        if (site == _site)
        {
            return;
        }

        var isAd = knowledge.IsAd(entry.Url, url, entry.Type);
        _requests.Add((site, isAd));
        if (CookieSync().IsMatch(entry.Url.Split('?')[0]))
        {
            return;
        }

        var isFrame = entry.Type == RequestType.Subdocument;
        var asksForAd = entry.Type is RequestType.XmlHttpRequest or RequestType.Script && AdKnowledge.MayCarryAds(entry.Url);
        if (isAd && (isFrame ? CreativeFrame().IsMatch(entry.Url) : asksForAd))
        {
            _asked.Add(knowledge.SelectorOf(host));
        }

        if (entry.Body is not null && !isFrame)
        {
            _ads.AddRange(knowledge.ReadReply(entry.Url, entry.Body)
                .Select(ad => new RecordedAd(ad.Selector, ad.Landing?.Domain, ad.Landing?.Url, ad.Text, ad.IsVideo)));
        }
        else if (entry.Body is not null && isAd && knowledge.ReadCreative(entry.Body, entry.Url) is { ClickUrls.Count: > 0 } creative)
        {
            var landing = creative.Landings is [var best, ..] ? best : null;
            _ads.Add(new RecordedAd(creative.Selector ?? knowledge.SelectorOf(host), landing?.Domain, landing?.Url, creative.Text,
                IsVideo: false));
        }
    }

    public RecordedPage Report() => new(
        url,
        _site,
        [
            .. _requests.GroupBy(request => request.Site)
                .Select(site => new RecordedThirdParty(site.Key, Owners.Of(site.Key), site.Count(), site.Count(request => request.IsAd)))
                .OrderByDescending(party => party.Requests).ThenBy(party => party.Site, StringComparer.Ordinal),
        ],
        [
            .. _asked.Union(_ads.Select(ad => ad.Selector))
                .Select(site => new RecordedSelector(site, Owners.Of(site), _ads.Count(ad => ad.Selector == site)))
                .OrderByDescending(selector => selector.Ads).ThenBy(selector => selector.Site, StringComparer.Ordinal),
        ],
        _ads);

    [GeneratedRegex("sync|match|cookie|getuid|setuid|/pixel", RegexOptions.IgnoreCase)]
    private static partial Regex CookieSync();

    /// <summary>Most frames from ad hosts only sync cookies, and a recording without bodies leaves the address to go by.</summary>
    [GeneratedRegex(
        @"^[^?]*/(pagead/ads|safeframe|ddm/adi|sadbundle|delivery|imp-delivery|admi|creatives?|banners?|adframe|ads?)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex CreativeFrame();
}
