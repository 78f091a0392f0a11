using MyAdChoices.DemoWeb.Content;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>Inline SVG pictures by topic.</summary>
internal static class Art
{
    private const string Line = """fill="none" stroke-linecap="round" stroke-linejoin="round" """;

    private static readonly Dictionary<string, string> Outlines = Catalog.Load<Dictionary<string, string>>("icons.json");

    public static string Icon(string topic) =>
        $"""<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="{Outline(topic)}" {Line}stroke="currentColor" stroke-width="1.5"/></svg>""";

    /// <summary>The topic's icon as a sun over hills.</summary>
    public static string Scene(string topic, int hue) => $"""
        <svg xmlns="http://www.w3.org/2000/svg" class="scene" viewBox="0 0 600 240" preserveAspectRatio="xMidYMid slice" aria-hidden="true">
        <rect width="600" height="240" fill="hsl({hue},75%,90%)"/>
        <path d="M70 62h90M100 46h84M430 54h96M462 72h84" {Line}stroke="#fff" stroke-width="12" opacity=".7"/>
        <path d="M0 170L80 104l60 50l56-34l104 70l110-72l56 40l62-56l72 62v76H0z" fill="hsl({hue},55%,79%)"/>
        <circle cx="300" cy="112" r="76" fill="#fffaf0"/>
        <path d="M0 196q120-44 280 0t320-14v58H0z" fill="hsl({hue},48%,68%)"/>
        <path d="M0 226q200-30 340-6t260-8v28H0z" fill="hsl({hue},44%,57%)"/>
        <path transform="translate(252 62) scale(4)" d="{Outline(topic)}" {Line}stroke="hsl({hue},55%,38%)" stroke-width="1.2"/>
        </svg>
        """;

    private static string Outline(string topic) => Outlines.GetValueOrDefault(topic) ?? Outlines[topic.Split('/')[0]];
}
