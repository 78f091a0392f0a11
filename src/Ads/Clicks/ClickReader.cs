using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Follows a click URL to its landing by reading alone.</summary>
internal sealed partial class ClickReader(AdKnowledge knowledge)
{
    public const int MaxHops = 8;

    /// <summary>Ways on that are tried from one URL. With <see cref="MaxHops"/> and the URL's length, it bounds the work.</summary>
    private const int MaxBranches = 2;

    public Landing? Read(string clickUrl) => Follow(InnerUrls.Unescape(clickUrl.Trim()), MaxHops);

    /// <summary>Reads a field such as OpenRTB's "adomain", which bidders fill with a host or a URL.</summary>
    public Landing? ReadAdvertiser(string name)
    {
        name = name.Trim();
        var url = WebUrl.Parse(name) ?? WebUrl.Parse("https://" + name);
        return url is not null && (knowledge.Suffixes.HasKnownEnding(url.Host) || url.Host.EndsWith(".test", StringComparison.Ordinal))
            && url.Host.Contains('.') && !knowledge.IsKnownAdHost(url.Host)
            ? new Landing(knowledge.SiteOf(url.Host), null)
            : null;
    }

    public bool IsAdClick(string link, string? pageUrl)
    {
        if (WebUrl.Parse(link) is not { } url || ClickShapes.IsAboutAds(url) || ClickShapes.IsOutbound(url))
        {
            return false;
        }

        var site = knowledge.SiteOf(url.Host);
        var isClick = ClickShapes.IsClick(url);
        var listed = knowledge.IsAdHost(url.Host);
        if (!isClick && !listed && !ClickShapes.MayRedirect(url))
        {
            return false;
        }

        var waysOn = InnerUrls.In(url.Tail).Where(inner => inner.Role >= InnerRole.Onward).Select(inner => WebUrl.Parse(inner.Text)).OfType<WebUrl>().ToList();
        if (waysOn.Count > 0 && waysOn.All(ClickShapes.IsAboutAds))
        {
            return false;
        }

        var leadsAway = waysOn.Any(inner => knowledge.SiteOf(inner.Host) != site);
        if (listed)
        {
            // On the network's own website, links to itself are just links.
            return isClick || leadsAway || (!ClickShapes.IsCompanyPage(url) && !ClickShapes.IsAsset(url) && knowledge.SiteOf(Hosts.Of(pageUrl)) != site);
        }

        return isClick
            ? leadsAway || AdParameter().IsMatch(url.Query) || knowledge.IsAd(url.Text, pageUrl, RequestType.Other)
            : leadsAway && AdParameter().IsMatch(url.Query);
    }

    private Landing? Follow(string text, int hopsLeft)
    {
        if (hopsLeft == 0 || WebUrl.Parse(text) is not { } url || ClickShapes.IsAboutAds(url))
        {
            return null;
        }

        var site = knowledge.SiteOf(url.Host);
        var isNetwork = knowledge.IsAdOrTrackerHost(url.Host) || ClickShapes.IsTrackingSite(site);
        var redirects = isNetwork || ClickShapes.IsRedirector(url);
        var mayRedirect = redirects || ClickShapes.MayRedirect(url);

        // The later of two equal names wins, since each server in a chain appends its own.
        var inner = InnerUrls.In(url.Tail).Where(found => WebUrl.Parse(found.Text) is { } parsed && (!ClickShapes.IsAsset(parsed) || ClickShapes.IsClick(parsed)))
            .Reverse().OrderByDescending(found => found.Role).ToList();
        var least = mayRedirect || url.Path.Length <= 1 ? InnerRole.Onward : InnerRole.Destination;
        var waysOn = inner.Where(found => found.Role >= least).ToList();
        if (waysOn.Count == 0 && ClickShapes.IsClick(url))
        {
            waysOn = [.. inner.Where(found => found.Role == InnerRole.Unknown)];
        }

        // Once a named destination proves unreadable, a vaguer parameter is more likely the publisher than the landing.
        foreach (var way in waysOn.Where(found => found.Role == waysOn[0].Role).Take(MaxBranches))
        {
            if (Follow(way.Text, hopsLeft - 1) is { } landing)
            {
                return landing;
            }
        }

        if (mayRedirect && inner.Where(found => found.Role == InnerRole.Advertiser).Select(found => ReadAdvertiser(found.Text)).FirstOrDefault() is { } named)
        {
            return named;
        }

        if (isNetwork || !url.Host.Contains('.') || Hosts.IsAddress(url.Host) || (redirects && !IsAdvertisersOwn(url, hopsLeft)))
        {
            return null;
        }

        return waysOn.Count > 0 && mayRedirect ? null : new Landing(site, mayRedirect || waysOn.Count > 0 ? null : url.Text);
    }

    /// <summary>A counter such as click.shop.example that an ad network was given as the ad's destination.</summary>
    private static bool IsAdvertisersOwn(WebUrl url, int hopsLeft) =>
        hopsLeft < MaxHops && url.Host.StartsWith("click.", StringComparison.Ordinal) && ClickShapes.IsClick(url);

    [GeneratedRegex(@"[?&;](ad_?url|maxdest|oaparams|oadest|ad_?id|banner_?id|creative_?id)(=|&|$)", RegexOptions.IgnoreCase)]
    private static partial Regex AdParameter();
}
