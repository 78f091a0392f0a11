using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Weighs every hint in an ad's markup as to where it leads and who chose it.</summary>
internal sealed partial class CreativeReader(AdKnowledge knowledge, ClickReader clicks)
{
    public const int MaxLength = 1024 * 1024;
    public const int MaxClickUrls = 50;
    public const int MaxPictures = 4;

    public Creative Read(string html, string? frameUrl) => Read(html, frameUrl, out _);

    public Creative Read(string html, string? frameUrl, out List<Mention> mentions)
    {
        html = html[..Math.Min(html.Length, MaxLength)];
        var markup = new Markup(html);
        var unescaped = Mentions.Unescape(html);
        mentions = [.. Mentions.In(unescaped)];

        var found = new Findings(knowledge.SiteOf(Hosts.Of(frameUrl)));
        foreach (var link in markup.Links.Distinct().Take(MaxClickUrls).Select(href => Resolve(href, frameUrl)).OfType<WebUrl>())
        {
            AddLink(found, link, Evidence.ClickLink, Evidence.PlainLink);
        }

        foreach (var mention in mentions.DistinctBy(mention => (mention.Url.Text, mention.Role)))
        {
            AddMention(found, mention);
        }

        // An HTML5 creative is handed its click URL in its own address.
        found.Add(InnerUrls.In(ClickTagParameter().Match(frameUrl ?? "").Value).Select(inner => clicks.Read(inner.Text)),
            Evidence.ClickInScript);
        found.Add(Mentions.AdvertisersIn(unescaped).Select(clicks.ReadAdvertiser), Evidence.NamedAdvertiser);
        found.Add(markup.ShownHosts.Select(clicks.ReadAdvertiser).Where(shown => shown?.Domain != found.FrameSite), Evidence.ShownHost);

        var text = VastReader.IsVast(html) ? Markup.JoinPhrases(VastReader.Read(html).SelectMany(ad => ad.Phrases))
            : markup.Text is { Length: > 0 } shownText ? shownText
            : Markup.JoinPhrases(Mentions.PhrasesIn(unescaped));
        List<string> clickUrls = [.. found.ClickUrls.Select(url => url.Text).Distinct().Take(MaxClickUrls)];
        return new Creative(found.Landings(), clickUrls, text, SelectorIn(found.ClickUrls, mentions, html, frameUrl))
        {
            Pictures = PicturesAmong(markup.Pictures, frameUrl),
        };
    }

    public static List<string> PicturesAmong(IEnumerable<string> addresses, string? frameUrl)
    {
        var frame = Uri.TryCreate(frameUrl, UriKind.Absolute, out var parsed) ? parsed : null;
        WebUrl? Absolute(string address) =>
            WebUrl.Parse(address) ?? (Uri.TryCreate(frame, address, out var resolved) ? WebUrl.Parse(resolved.AbsoluteUri) : null);

        return
        [
            .. addresses.Select(Absolute).OfType<WebUrl>().Where(url => !PictureShapes.IsCounter(url) && !ClickShapes.IsAboutAds(url))
                .Select(url => url.Text).Distinct().Take(MaxPictures),
        ];
    }

    private void AddMention(Findings found, Mention mention)
    {
        if (mention.Role == MentionRole.Landing)
        {
            found.Add([clicks.Read(mention.Url.Text)], Evidence.NamedLanding);
        }
        else if (mention.Role == MentionRole.Link || ClickShapes.IsClick(mention.Url))
        {
            AddLink(found, mention.Url, Evidence.ClickInScript, mention.Role == MentionRole.Link ? Evidence.LinkInScript : null);
        }
        else if (mention.Url.Query.Contains("crd=aHR0c", StringComparison.Ordinal))
        {
            // Google names the advertiser in its view beacons too.
            var named = InnerUrls.In(mention.Url.Query).Where(inner => inner.Role == InnerRole.Advertiser);
            found.Add(named.Select(inner => clicks.ReadAdvertiser(inner.Text)), Evidence.NamedAdvertiser);
        }
    }

    /// <param name="ifPlain">Null when the URL is not known to be a link at all.</param>
    private void AddLink(Findings found, WebUrl link, Evidence ifClick, Evidence? ifPlain)
    {
        if (clicks.IsAdClick(link.Text, null))
        {
            found.ClickUrls.Add(link);
            found.Add([clicks.Read(link.Text)], ifClick);
        }
        else if (ifPlain is { } evidence && !ClickShapes.IsOutbound(link) && !ClickShapes.IsAboutAds(link)
            && (ClickShapes.IsClick(link) || !(ClickShapes.IsAsset(link) || knowledge.IsKnownAdHost(link.Host))))
        {
            // A link to the frame's own site is the publisher's or the network's, unless campaign tags show it to be a house ad.
            var landing = clicks.Read(link.Text);
            if (landing?.Domain != found.FrameSite || link.Query.Contains("utm_", StringComparison.Ordinal))
            {
                found.ClickUrls.Add(link);
                found.Add([landing], landing?.Domain == found.FrameSite ? Evidence.LinkInScript : evidence);
            }
        }
    }

    private static WebUrl? Resolve(string href, string? frameUrl) =>
        WebUrl.Parse(href)
        ?? (href.StartsWith('/') && Uri.TryCreate(frameUrl, UriKind.Absolute, out var frame)
            ? WebUrl.Parse(frame.GetLeftPart(UriPartial.Authority) + href)
            : null);

    /// <summary>
    /// The first server to count the click sold the slot. Failing that: the widget's maker, the frame's host, any ad host named.
    /// </summary>
    private string? SelectorIn(List<WebUrl> clickUrls, List<Mention> mentions, string html, string? frameUrl)
    {
        var host = clickUrls.FirstOrDefault(url => knowledge.IsKnownAdHost(url.Host))?.Host
            ?? Widget().Match(html) switch
            {
                { Success: false } => null,
                var widget => widget.Groups["taboola"].Success ? "taboola.com" : "outbrain.com",
            }
            ?? clickUrls.FirstOrDefault(url => clicks.IsAdClick(url.Text, null))?.Host
            ?? mentions.Select(mention => mention.Url.Host).Prepend(Hosts.Of(frameUrl)).FirstOrDefault(knowledge.IsKnownAdHost);
        return host is null ? null : knowledge.SelectorOf(host);
    }

    [GeneratedRegex(@"(?<taboola>\b(trc_spotlight_item|data-item-syndicated))|\bob-(dynamic-rec|rec-text)", RegexOptions.ExplicitCapture)]
    private static partial Regex Widget();

    [GeneratedRegex(@"[?&#;]click_?(tag|url)\d?=.{1,16000}", RegexOptions.IgnoreCase)]
    private static partial Regex ClickTagParameter();
}
