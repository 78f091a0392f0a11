using System.Text.RegularExpressions;

namespace MyAdChoices.Ads;

/// <summary>Weighs every hint in an ad's markup as to where it leads and who chose it.</summary>
internal sealed partial class CreativeReader(AdKnowledge knowledge, ClickReader clicks)
{
    public const int MaxLength = 1024 * 1024;
    public const int MaxClickUrls = 50;
    public const int MaxLandings = 10;

    /// <summary>Weakest first.</summary>
    private enum Evidence
    {
        LinkInScript,
        PlainLink,
        NamedAdvertiser,
        ClickInScript,
        NamedLanding,
        ClickLink,
    }

    public Creative Read(string html, string? frameUrl) => Read(html, frameUrl, out _);

    public Creative Read(string html, string? frameUrl, out List<Mention> mentions)
    {
        html = html[..Math.Min(html.Length, MaxLength)];
        var markup = new Markup(html);
        var unescaped = Mentions.Unescape(html);
        mentions = [.. Mentions.In(unescaped)];

        var hints = new List<(Landing? Landing, Evidence Evidence)>();
        var clickUrls = new List<WebUrl>();
        var frameSite = knowledge.SiteOf(Hosts.Of(frameUrl));
        foreach (var link in markup.Links.Distinct().Take(MaxClickUrls).Select(href => Resolve(href, frameUrl)).OfType<WebUrl>())
        {
            AddLink(link, Evidence.ClickLink, Evidence.PlainLink);
        }

        foreach (var (url, role) in mentions.DistinctBy(mention => (mention.Url.Text, mention.Role)))
        {
            if (role == MentionRole.Landing && !ClickShapes.IsAsset(url))
            {
                hints.Add((clicks.Read(url.Text), Evidence.NamedLanding));
            }
            else if (role == MentionRole.Link || ClickShapes.IsClick(url))
            {
                AddLink(url, Evidence.ClickInScript, role == MentionRole.Link ? Evidence.LinkInScript : null);
            }
        }

        hints.AddRange(Mentions.AdvertisersIn(unescaped).Select(name => (clicks.ReadAdvertiser(name), Evidence.NamedAdvertiser)));

        // An HTML5 creative is handed its click URL in its own address.
        if (frameUrl is not null && WebUrl.Parse(frameUrl) is { } frame && ClickTagParameter().IsMatch(frame.Query))
        {
            hints.AddRange(InnerUrls.In(frame.Query).Where(inner => inner.Role == InnerRole.Destination)
                .Select(inner => (clicks.Read(inner.Text), Evidence.ClickInScript)));
        }

        var text = VastReader.IsVast(html) ? Markup.JoinPhrases(VastReader.Read(html).SelectMany(ad => ad.Phrases)) : markup.Text;
        return new Creative(Rank(hints), [.. clickUrls.Select(url => url.Text).Distinct().Take(MaxClickUrls)], text, SelectorIn(clickUrls, mentions, html, frameUrl));

        void AddLink(WebUrl link, Evidence ifClick, Evidence? ifPlain)
        {
            if (clicks.IsAdClick(link.Text, null) || (ClickShapes.IsClick(link) && ifPlain is not null))
            {
                clickUrls.Add(link);
                hints.Add((clicks.Read(link.Text), ifClick));
            }
            else if (ifPlain is { } evidence && !ClickShapes.IsAsset(link) && !ClickShapes.IsOutbound(link) && !ClickShapes.IsAboutAds(link)
                && !knowledge.IsKnownAdHost(link.Host))
            {
                // A link to the frame's own site is the publisher's or the network's, unless nothing else is on offer.
                var landing = clicks.Read(link.Text);
                if (landing?.Domain != frameSite)
                {
                    clickUrls.Add(link);
                    hints.Add((landing, evidence));
                }
                else if (!knowledge.IsKnownAdHost(Hosts.Of(frameUrl)) && link.Query.Contains("utm_", StringComparison.Ordinal))
                {
                    hints.Add((landing, Evidence.LinkInScript));
                }
            }
        }
    }

    private static WebUrl? Resolve(string href, string? frameUrl) =>
        WebUrl.Parse(href)
        ?? (href.StartsWith('/') && Uri.TryCreate(frameUrl, UriKind.Absolute, out var frame) ? WebUrl.Parse(frame.GetLeftPart(UriPartial.Authority) + href) : null);

    private static List<Landing> Rank(List<(Landing? Landing, Evidence Evidence)> hints) =>
    [
        .. hints.Where(hint => hint.Landing is not null)
            .GroupBy(hint => hint.Landing!.Domain)

            // A site known only from its click counter may be a tracker's, so one with a page goes first.
            .OrderByDescending(site => site.Max(hint => hint.Landing!.Url is null && hint.Evidence > Evidence.NamedAdvertiser ? Evidence.NamedAdvertiser : hint.Evidence))
            .ThenByDescending(site => site.Count())
            .Select(site => site.OrderBy(hint => hint.Landing!.Url is null).ThenByDescending(hint => hint.Evidence).First().Landing!)
            .Take(MaxLandings),
    ];

    /// <summary>The first server to count the click sold the slot. Failing that: the widget's maker, the frame's host, any ad host named.</summary>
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

    [GeneratedRegex(@"[?&#;]click_?(tag|url)\d?=", RegexOptions.IgnoreCase)]
    private static partial Regex ClickTagParameter();
}
