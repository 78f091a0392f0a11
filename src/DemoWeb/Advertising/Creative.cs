using MyAdChoices.DemoWeb.Pages;
using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Advertising;

/// <summary>An ad as it is shown. It is always light, so that a screenshot tells it from a mask.</summary>
internal sealed record Creative(long ImpressionId, Network Network, Advertiser Advertiser)
{
    private static readonly string Style = Content.Catalog.ReadResource("creative.css");

    public string ClickUrl =>
        $"https://{Network.Host}/click?ad={ImpressionId}&adurl={Uri.EscapeDataString($"{Advertiser.LandingUrl}?utm_source={Network.Host}")}";

    public string Html => $"""
        <!doctype html>
        <html lang="en" style="--hue:{Advertiser.Hue}"><head><meta charset="utf-8"><style>{Style}</style></head><body>
        <a class="ad" href="{HtmlEncode(ClickUrl)}" target="_blank" rel="noopener">
        {Art.Icon(Advertiser.Topic)}
        <span class="words"><b>{HtmlEncode(Advertiser.Headline)}</b> <span>{HtmlEncode(Advertiser.Copy)}</span></span>
        <span class="action"><i>{HtmlEncode(Advertiser.Action)}</i> <small>{HtmlEncode(Advertiser.Name)}</small></span>
        </a>
        <a class="choices" href="https://{Network.Host}/adchoices" target="_blank" rel="noopener">AdChoices</a>
        </body></html>
        """;
}
