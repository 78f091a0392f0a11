using System.Text.Json;
using MyAdChoices.Ads;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>The reply to a report. Pages can read it, so it follows from the report and the filter lists alone.</summary>
/// <param name="Listed">Whether the reporting frame is on the list of ads.</param>
internal sealed record Answer(bool Listed, IReadOnlyList<LinkFacts> Links, IReadOnlyList<bool> Frames, IReadOnlyList<string> Slots)
{
    public static Answer Nothing { get; } = new(false, [], [], []);

    public static Answer To(Report report, AdKnowledge knowledge)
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
            [.. question.Hello ? knowledge.SlotSelectors(host) : [], .. knowledge.SlotSelectors(host, question.Tokens ?? [])]);
    }

    /// <summary>Frames are held transparent until their first answer, so its code is compiled beforehand.</summary>
    public static void WarmUp(AdKnowledge knowledge)
    {
        var sample = """{"type":"question","url":"https://a.invalid/","hello":true,"links":["https://b.invalid/click?url=https%3A%2F%2Fc.invalid"],"tokens":[".ad"]}"""u8;
        JsonSerializer.SerializeToUtf8Bytes(To(Report.Parse(sample, "", default)!, knowledge), ReportJson.Default.Answer);
    }

    private static LinkFacts FactsOf(string link, string page, string pageSite, AdKnowledge knowledge)
    {
        var landing = knowledge.ReadClick(link);
        return new LinkFacts(knowledge.IsAdClick(link, page), landing?.Domain == pageSite ? null : landing?.Domain, landing?.Url?.Split('?')[0] ?? link);
    }
}

/// <param name="Ad">Whether the link is an ad's click URL.</param>
/// <param name="Landing">The advertiser's site.</param>
/// <param name="Target">Equal for links that lead to the same page.</param>
internal sealed record LinkFacts(bool Ad, string? Landing, string Target);
