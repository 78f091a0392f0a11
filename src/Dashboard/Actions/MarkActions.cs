using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using MyAdChoices.Engine;
using static MyAdChoices.Ads.SiteNames;

namespace MyAdChoices.Dashboard.Actions;

/// <summary>"This is not an ad", and taking that back.</summary>
internal sealed class MarkActions(AdEngine engine)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapForm("/not-ads/add", Add);
        routes.MapForm("/not-ads/remove", Remove);
    }

    private Notice Add(IFormCollection form)
    {
        if (engine.Queries.FindAd(form.Text("ad")) is not { Fingerprint: { } fingerprint } ad)
        {
            return new Notice("That ad is no longer in your history, so nothing was marked. Reload its page and click its badge again.", "danger");
        }

        return engine.NotAds.Add(fingerprint, ad.Site)
            ? new Notice($"Nothing is painted on it from now on, on {Readable(ad.Site)}.") { Undo = () => engine.NotAds.Remove(fingerprint) }
            : Notice.Unchanged("It was marked as not an ad already.");
    }

    private Notice Remove(IFormCollection form) => engine.NotAds.Remove(form.Text("fingerprint")) is { } mark
        ? new Notice($"It counts as an ad again on {Readable(mark.Site)}.") { Undo = () => engine.NotAds.Add(mark.Fingerprint, mark.Site) }
        : Notice.Unchanged("That mark was taken back already.");
}
