using System.Text.RegularExpressions;

namespace MyAdChoices.Storage.History;

/// <summary>What becomes of each record when one site is forgotten: null when it goes, and the same object when it stays as it is.</summary>
/// <param name="firstVisit">From then on, the figures on the person's reading count pages of the site.</param>
internal sealed class Forgetting(string site, DateTimeOffset? firstVisit)
{
    private const string StandIn = "a forgotten site";

    private readonly Regex _mention = new($@"(?<![\w.-])(?:[\w-]+\.)*{Regex.Escape(site)}(?![\w-]|\.\w)", RegexOptions.IgnoreCase);

    public bool Is(string? name) => string.Equals(name, site, StringComparison.OrdinalIgnoreCase);

    public VisitRecord? Revise(VisitRecord visit) =>
        Is(visit.Site) ? null
        : visit.Trackers.Any(Is) ? visit with { Trackers = visit.Trackers.Where(tracker => !Is(tracker)).ToArray() }
        : visit;

    public RevisitAdRecord? Revise(RevisitAdRecord ad) =>
        Is(ad.Site) || Is(ad.Selector) ? null : Is(ad.Advertiser) ? ad with { Advertiser = null } : ad;

    // An advertiser's ads go whole: "retargeted", with a topic and a time, would still tell of the visit.
    public AdRecord? Revise(AdRecord ad)
    {
        if (Is(ad.Site) || Is(ad.Advertiser))
        {
            return null;
        }

        var details = ad.Details;
        var (reason, words, figures) = (Scrub(details.Reason)!, Scrub(details.Words), details.Figures);
        if (ad.Time >= firstVisit)
        {
            // Format 1 stored the sentence, with the shares in it.
            reason = reason.Contains(" you read", StringComparison.Ordinal) ? "The figures behind this verdict went when you had a site forgotten." : reason;
            figures = figures?.WithoutReading();
        }

        return !Is(ad.Selector) && reason == details.Reason && words == details.Words && figures == details.Figures
            ? ad
            : ad with { Selector = Is(ad.Selector) ? null : ad.Selector, Details = details with { Reason = reason, Words = words, Figures = figures } };
    }

    private string? Scrub(string? text) => text?.Contains(site, StringComparison.OrdinalIgnoreCase) == true ? _mention.Replace(text, StandIn) : text;
}
