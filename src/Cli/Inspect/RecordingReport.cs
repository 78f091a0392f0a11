using MyAdChoices.Ads;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Inspect;

/// <summary>What <c>inspect har</c> prints for a person.</summary>
internal static class RecordingReport
{
    private const int MaxThirdParties = 20;
    private const int MaxTextLength = 60;

    public static void Print(Recording recording)
    {
        if (recording.Pages.Count == 0)
        {
            Output.Line($"No page load among {recording.Requests:N0} requests. Open the Network panel first, reload the page, then save the HAR.");
            return;
        }

        var share = recording.ThirdPartyRequests == 0 ? "" : $" ({100.0 * recording.Attributed / recording.ThirdPartyRequests:F1}%)";
        Output.Line($"Pages: {recording.Pages.Count:N0}. Requests: {recording.Requests:N0}. "
            + $"To third parties: {recording.ThirdPartyRequests:N0}, of which {recording.Attributed:N0}{share} were traced to their page.");
        foreach (var page in recording.Pages)
        {
            Output.Line();
            Output.Line($"Page {page.Url}");
            Section("Third parties, which saw this visit", ["Site", "Owner", "Requests", "On the ad list"], page.ThirdParties.Count,
                page.ThirdParties.Take(MaxThirdParties).Select(party => new[] { party.Site, party.Owner, $"{party.Requests}", $"{party.AdRequests}" }));
            if (page.ThirdParties.Count > MaxThirdParties)
            {
                Output.Line($"... and {page.ThirdParties.Count - MaxThirdParties} more; --json lists them all.");
            }

            Section("Selectors, which were asked for an ad or sent one", ["Site", "Owner", "Ads read"], page.Selectors.Count,
                page.Selectors.Select(selector => new[] { selector.Site, selector.Owner, $"{selector.Ads}" }));
            Section("Ads offered", ["Selector", "Advertiser", "Kind", "Words"], page.Ads.Count,
                page.Ads.Select(ad => new[] { ad.Selector, ad.Advertiser ?? "not readable", ad.IsVideo ? "video" : "display",
                    Shorten(ad.Text) }));
            if (page.Ads.Count == 0 && page.Selectors.Count > 0)
            {
                Output.Line("Ads are read from response bodies. If this HAR was saved without them, save it with content.");
            }
        }
    }

    private static void Section(string title, string[] headings, int count, IEnumerable<string?[]> rows)
    {
        Output.Line();
        Output.Line($"{title}: {(count == 0 ? "none" : count)}");
        if (count > 0)
        {
            Output.Table(headings, rows);
        }
    }

    private static string Shorten(string text) => text.Length <= MaxTextLength ? text : $"{string.Concat(text.EnumerateRunes().Take(MaxTextLength - 3))}...";
}
