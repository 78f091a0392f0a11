using static System.Net.WebUtility;

namespace MyAdChoices.DemoWeb.Pages;

/// <summary>An article without its ads, behind a dialog. Either answer sets a cookie and loads the page again, with them.</summary>
internal static class ConsentWall
{
    public const string CookieName = "consent";

    public static string Render(Publisher publisher, Article article) =>
        Layout.Document($"{article.Title} | {publisher.Name}", article.Paragraphs[0], publisher.Hue, $"""
            {Layout.Masthead(publisher)}
            <main class="landing">{ArticlePage.Story(publisher, article)}</main>
            <div class="consent" role="dialog" aria-labelledby="consent-title"><div>
            <h2 id="consent-title">Your privacy at {HtmlEncode(publisher.Name)}</h2>
            <p>We and our partners use cookies to choose ads. If you refuse, you still get ads, and this simulated site tracks you all the same.</p>
            {Answer("accept", "Accept all")} {Answer("refuse", "Reject all")}
            <button type="button" onclick="fetch('/subscribe')">Reject and subscribe for €3</button>
            </div></div>
            """);

    private static string Answer(string answer, string label) =>
        $"""<button type="button" id="{answer}" onclick="document.cookie='{CookieName}={answer};path=/;max-age=2592000';location.reload()">{label}</button>""";
}
