namespace MyAdChoices.Dashboard.Tests.Harness;

internal static class EveryPage
{
    /// <summary>One address of each page. Some name things that only <see cref="SampleHistory"/> has.</summary>
    public static readonly string[] Paths =
    [
        "/", "/hide", "/ads", "/ads/ad700", "/companies", $"/companies/{SampleHistory.Selector}", "/profile", "/profile/health-fitness",
        "/policy", "/policy/rule?topic=travel/trains&class=interest-based", "/settings", "/settings/population",
    ];
}
