using System.Text;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Judging;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>
/// What an overlay paints. Every picture has the same length and the same shapes, and differs only in which of them are
/// see-through, so that neither loading nor drawing takes a time that a page could tell apart.
/// </summary>
internal static class OverlayPicture
{
    private static readonly byte[][] Pictures =
        [.. from masked in new[] { false, true } from adClass in Enum.GetValues<AdClass>() select Draw(adClass, masked, masked)];

    /// <summary>Hides an ad while its verdict is on its way.</summary>
    public static byte[] Cover { get; } = Draw(null, dark: true, labelled: false);

    /// <summary>Paints nothing, for what the person has said is no ad.</summary>
    public static byte[] Blank { get; } = Draw(null, dark: false, labelled: false);

    public static byte[] Of(AdClass adClass, bool masked) => Pictures[(masked ? Pictures.Length / 2 : 0) + (int)adClass];

    public static byte[] Of(Look look) => look.IsBlank ? Blank : look.Decision is { } decision ? Of(look.Class, decision.Masked) : Cover;

    // With no size and no view box, the picture fills the ad and the badge keeps its size.
    private static byte[] Draw(AdClass? badge, bool dark, bool labelled) => Encoding.ASCII.GetBytes($"""
        <svg xmlns="http://www.w3.org/2000/svg" stroke-linejoin="round" stroke-linecap="round">
        <rect width="100%" height="100%" fill="#101114" fill-opacity="{Bit(dark)}"/>
        <text x="30" y="17" font-family="sans-serif" font-size="11" fill="#8b909a" fill-opacity="{Bit(labelled)}">Hidden by MyAdChoices</text>
        <g stroke="#fff" stroke-width="1.5">
        <g {Shown(badge == AdClass.InterestBased)}><path d="M13 2L25 23H1Z" fill="#d92018"/><path d="M13 10v6m0 3.5v.1" stroke-width="2"/></g>
        <g {Shown(badge == AdClass.Retargeted)}><path d="M13 1L25 13 13 25 1 13Z" fill="#d92018"/><circle cx="13" cy="13" r="3.5" fill="none"/></g>
        <g {Shown(badge == AdClass.NotInterestBased)}><circle cx="13" cy="13" r="10.5" fill="#129a48"/><path d="M8.5 13l3 3.5 6-7" fill="none" stroke-width="2"/></g>
        <g {Shown(badge == AdClass.Undecided)}><rect x="3" y="3" width="20" height="20" rx="2" fill="#f78c08"/><path d="M10 10.5a3 3 0 1 1 4 2.8q-1 .5-1 1.7m0 3.5v.1" fill="none" stroke-width="2"/></g>
        </g></svg>
        """);

    private static string Shown(bool shown) => $"fill-opacity=\"{Bit(shown)}\" stroke-opacity=\"{Bit(shown)}\"";

    private static char Bit(bool set) => set ? '1' : '0';
}
