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
        if (!isClick && !listed && !AdParameter().IsMatch(url.Query))
        {
            return false;
        }

        var waysOn = InnerUrls.In(url.Tail).Where(inner => inner.Role >= InnerRole.Onward).Select(inner => WebUrl.Parse(inner.Text))
            .OfType<WebUrl>().ToList();
        if (waysOn.Count > 0 && waysOn.All(ClickShapes.IsAboutAds))
        {
            return false;
        }

        var leadsAway = waysOn.Any(inner => knowledge.SiteOf(inner.Host) != site);
        if (listed)
        {
            // On the network's own website, links to itself are just links.
            return isClick || leadsAway
                || (!ClickShapes.IsCompanyPage(url) && !ClickShapes.IsAsset(url) && knowledge.SiteOf(Hosts.Of(pageUrl)) != site);
        }

        return isClick
            ? leadsAway || AdParameter().IsMatch(url.Query) || knowledge.IsAd(url.Text, pageUrl, RequestType.Other)
            : leadsAway;
    }

    private Landing? Follow(string text, int hopsLeft)
    {
        if (hopsLeft == 0 || WebUrl.Parse(text) is not { } url || ClickShapes.IsAboutAds(url))
        {
            return null;
        }

        var site = knowledge.SiteOf(url.Host);
        var isListed = knowledge.IsAdOrTrackerHost(url.Host);
        var isNetwork = ClickShapes.IsTrackingSite(site) || (isListed && !IsListedAdvertiser(url));
        var redirects = isNetwork || ClickShapes.IsRedirector(url);
        var mayRedirect = redirects || isListed || ClickShapes.MayRedirect(url);

        // The later of two equal names wins, since each server in a chain appends its own.
        var inner = InnerUrls.In(url.Tail).Where(found => CanLeadOn(found.Text)).Reverse().OrderByDescending(found => found.Role).ToList();
        var least = redirects ? InnerRole.Unknown : InnerRole.Onward;
        var waysOn = inner.Where(found => found.Role >= least && found.Role != InnerRole.Advertiser).ToList();
        var named = mayRedirect
            ? inner.Where(found => found.Role == InnerRole.Advertiser).Select(found => ReadAdvertiser(found.Text)).FirstOrDefault() : null;

        // Once a named destination proves unreadable, a vaguer parameter is more likely the publisher than the landing.
        var landing = waysOn.Where(found => found.Role == waysOn[0].Role).Take(MaxBranches)
            .Select(found => Follow(found.Text, hopsLeft - 1)).FirstOrDefault(found => found is not null);
        if ((landing ?? named) is { } read)
        {
            return read.Url is null ? named ?? read : read;
        }

        var isSilent = isNetwork || !url.Host.Contains('.') || Hosts.IsAddress(url.Host) || ClickShapes.IsAsset(url)
            || (redirects && !IsAdvertisersOwn(url, hopsLeft)) || (mayRedirect && waysOn.Count > 0);
        return isSilent ? null : new Landing(site, mayRedirect || waysOn.Count > 0 ? null : url.Text);
    }

    /// <summary>A picture is no way on, but a counting pixel with a redirect in it is.</summary>
    private static bool CanLeadOn(string text) =>
        WebUrl.Parse(text) is { } url && (!ClickShapes.IsAsset(url) || url.Query.Contains("http", StringComparison.OrdinalIgnoreCase));

    /// <summary>A counter such as click.shop.example that an ad network was given as the ad's destination.</summary>
    private static bool IsAdvertisersOwn(WebUrl url, int hopsLeft) =>
        hopsLeft < MaxHops && url.Host.StartsWith("click.", StringComparison.Ordinal) && ClickShapes.IsClick(url);

    /// <summary>
    /// Lists also name companies that embed widgets in other sites. Those buy ads like anyone, with campaign tags on their pages.
    /// </summary>
    private bool IsListedAdvertiser(WebUrl url) =>
        url.Query.Contains("utm_campaign=", StringComparison.Ordinal) && !AdKnowledge.Starter.IsAdOrTrackerHost(url.Host)
        && !knowledge.IsAd(url.Text, null, RequestType.Document);

    [GeneratedRegex(@"[?&;](ad_?url|maxdest|oaparams|oadest|ad_?id|banner_?id|creative_?id)(=|&|$)", RegexOptions.IgnoreCase)]
    private static partial Regex AdParameter();
}
