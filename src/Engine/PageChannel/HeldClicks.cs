using System.Net;
using System.Security.Cryptography;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Stops a click on a masked ad at a page that names the rule and offers to go on.</summary>
internal sealed class HeldClicks(ShownAds shownAds, PolicyFile policy)
{
    private readonly BoundedCache<string, (ShownAd Ad, Rule? Rule, string Url)> _held = new(50);

    /// <summary>The ticket of the held click, or null to let it pass. Only a person's own click on a listed ad host may be given.</summary>
    public string? Hold(string url, AdKnowledge knowledge)
    {
        // A page could pair a clinic's ad with a link to itself, and learn of the mask when nobody arrives.
        if (shownAds.ClickedAd(url) is not { Released: false } ad || shownAds.LookOf(ad).Decision is not { Masked: true } decision
            || (knowledge.ReadClick(url) is { } landing && landing.Domain != ad.Advertiser))
        {
            return null;
        }

        var ticket = RandomNumberGenerator.GetHexString(32, lowercase: true);
        _held.Set(ticket, (ad, decision.Rule, url));
        return ticket;
    }

    /// <summary>Returns where the click was going.</summary>
    public string? Release(string ticket)
    {
        if (!_held.TryGet(ticket, out var click))
        {
            return null;
        }

        click.Ad.Released = true;
        return click.Url;
    }

    public void Clear() => _held.Clear();

    public string? PageFor(string ticket)
    {
        if (!_held.TryGet(ticket, out var click))
        {
            return null;
        }

        var ad = click.Ad;
        var cause = click.Rule is null ? "Your policy hides every ad that no rule allows."
            : policy.Current.Find(click.Rule.Id) is not { } rule ? $"Your rule {click.Rule.Id} hid it, and has since been removed."
            : $"Your rule {rule.Id} {(rule == click.Rule ? "hides it" : "hid it, and has since been edited to")}: {rule.Describe(Taxonomy.Bundled.NameOf)}.";
        return $$"""
            <!doctype html>
            <html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
            <title>You clicked a hidden ad</title>
            <style>
            :root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif }
            main { max-width: 34rem; margin: 18vh auto; padding: 0 1.5rem }
            a { display: inline-block; margin: .5rem .5rem 0 0; padding: .5rem 1rem; border: 1px solid; border-radius: .5rem; color: inherit; text-decoration: none }
            </style>
            <main>
            <p>MyAdChoices</p>
            <h1>You clicked a hidden ad</h1>
            <p>{{WebUtility.HtmlEncode(cause)}}</p>
            <p>The click has not been sent. If that was an accident, go back or close this tab.</p>
            <a href="/go/{{ticket}}">Go on to {{WebUtility.HtmlEncode(ad.Advertiser ?? "the advertiser")}}</a>
            <a href="/why/{{ad.Id}}">Why this ad?</a>
            </main>
            """;
    }
}
