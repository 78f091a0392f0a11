using System.Text.Json;
using MyAdChoices.Ads;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>The reply to a report. Pages can read it, so it holds nothing of any verdict, rule or history.</summary>
/// <param name="Listed">Whether the reporting frame is on the list of ads.</param>
internal sealed record Answer(bool Listed, IReadOnlyList<LinkFacts> Links, IReadOnlyList<bool> Frames, IReadOnlyList<string> Slots)
{
    public static Answer Nothing { get; } = new(false, [], [], []);

    public IReadOnlyList<bool> Pictures { get; init; } = [];

    public IReadOnlyList<bool> Videos { get; init; } = [];

    /// <summary>Whether the policy blocks anything, which a cover would show anyway.</summary>
    public bool Blocks { get; init; }

    /// <summary>The sighting was over a limit of rate or size, and is to be sent again.</summary>
    public bool Later { get; init; }

    /// <summary>Whether every ad video starts muted.</summary>
    public bool Mute { get; init; }

    /// <summary>
    /// Whole seconds since the service started, by which a page knows to report its ads again. Null after the first minute:
    /// a lasting age, or an id of the run, would follow the person from site to site.
    /// </summary>
    public int? Age { get; init; }

    /// <param name="offers">What ad servers have offered to the page, for a question about videos.</param>
    public static Answer To(Report report, AdKnowledge knowledge, IReadOnlyList<OfferedAd>? offers = null)
    {
        if (report is not (var sender, QuestionMessage question))
        {
            return Nothing;
        }

        var page = sender.PageAddress.AbsoluteUri;
        var pageSite = knowledge.SiteOf(sender.PageAddress.IdnHost);
        var host = sender.Address.IdnHost;
        return new Answer(
            !sender.IsTop && knowledge.IsAd(sender.Url, page, RequestType.Subdocument),
            [.. (question.Links ?? []).Select(link => FactsOf(link, page, pageSite, knowledge))],
            [.. (question.Frames ?? []).Select(frame => knowledge.IsAd(frame, page, RequestType.Subdocument))],
            [.. question.Hello ? knowledge.SlotSelectors(host) : [], .. knowledge.SlotSelectors(host, question.Tokens ?? [])])
        {
            Pictures = [.. (question.Pictures ?? []).Select(picture => knowledge.IsAd(picture, page, RequestType.Image))],
            Videos = [.. (question.Videos ?? []).Select(video =>
                (offers ?? []).Any(offer => offer.IsVideo && offer.AppearsIn(video)) || knowledge.IsAd(video, page, RequestType.Media))],
        };
    }

    public bool NamesAdLink() => Links.Any(link => link.Ad);

    /// <summary>Frames are held transparent until their first answer, so its code is compiled beforehand.</summary>
    public static void WarmUp(AdKnowledge knowledge)
    {
        var sample = """{"type":"question","url":"https://a.invalid/","hello":true,"links":["https://b.invalid/click?url=https%3A%2F%2Fc.invalid"],"tokens":[".ad"]}"""u8;
        JsonSerializer.SerializeToUtf8Bytes(To(Report.Parse(sample, "", default)!, knowledge), ReportJson.Default.Answer);
    }

    private static LinkFacts FactsOf(string link, string page, string pageSite, AdKnowledge knowledge)
    {
        var landing = knowledge.ReadClick(link);
        var isOwn = landing?.Domain == pageSite;
        return new LinkFacts(
            knowledge.IsAdClick(link, page), isOwn ? null : landing?.Domain, landing?.Url?.Split('?')[0] ?? link, isOwn, AffiliateLinks.IsOne(link));
    }
}

/// <param name="Ad">Whether the link is an ad's click URL.</param>
/// <param name="Landing">The advertiser's site.</param>
/// <param name="Target">Equal for links that lead to the same page.</param>
/// <param name="Own">Whether it ends on the page's own site.</param>
/// <param name="Affiliate">Whether it is of the kind that authors put in their own writing.</param>
internal sealed record LinkFacts(bool Ad, string? Landing, string Target, bool Own, bool Affiliate);
