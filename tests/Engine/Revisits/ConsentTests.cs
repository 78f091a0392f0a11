using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Revisits;
using PuppeteerSharp;

namespace MyAdChoices.Engine.Tests.Revisits;

/// <summary>The answerer against real consent managers, in one Chromium. Each page calls <c>note</c> with what it was told.</summary>
[Platform("Linux")]
internal sealed class ConsentTests
{
    private const string Notice = "We and our partners use cookies to personalise ads.";
    private const string Fixed = "style='position:fixed;bottom:0'";

    private static readonly string[] Languages = ["en", "fr", "es", "it", "de"];

    private RevisitRig _rig;
    private IBrowser _browser;
    private IPage _page;
    private int _pages;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _rig = new RevisitRig();
        await _rig.StartAsync(RevisitRig.NoBrowser);
        var (packages, types) = (Path.Combine(AppContext.BaseDirectory, "Consent"), new FileExtensionContentTypeProvider());
        _rig.Serve("cdn.test/", context =>
        {
            var file = Path.Join(packages, context.Request.Path);
            context.Response.ContentType = types.TryGetContentType(file, out var type) ? $"{type}; charset=utf-8" : null;
            context.Response.Headers.AccessControlAllowOrigin = "*";
            return context.Response.SendFileAsync(file);
        });
        _browser = await TestChromium.LaunchAsync($"--proxy-server=127.0.0.1:{_rig.Port}", "--site-per-process");
        _page = await _browser.NewPageAsync();
        await _page.EvaluateExpressionOnNewDocumentAsync(ConsentAnswerer.Preparation);
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _browser.DisposeAsync();
        await _rig.DisposeAsync();
    }

    [TestCaseSource(nameof(Languages))]
    public async Task Klaro_is_refused_and_accepted_in_each_language(string language) => await BothWaysAsync(Klaro($"lang: '{language}', acceptAll: true"));

    [Test]
    public async Task With_no_plain_refusal_the_switches_are_turned_off_and_saved() =>
        Assert.That(await AnswerAsync(Klaro("lang: 'en', hideDeclineAll: true, acceptAll: true, default: true"), ConsentChoice.Refuse), Is.EqualTo(["ads-false"]));

    [TestCase("Accept all", "Reject all")]
    [TestCase("Tout accepter", "Continuer sans accepter")]
    [TestCase("Aceptar y cerrar", "Solo las necesarias")]
    [TestCase("Accetta tutto", "Non accetto")]
    [TestCase("Alle akzeptieren", "Nur notwendige Cookies akzeptieren")]
    public async Task Vanilla_cookieconsent_is_refused_and_accepted(string accept, string refuse) => await BothWaysAsync($$"""
        <link rel=stylesheet href=//cdn.test/vanilla-cookieconsent/dist/cookieconsent.css><body>
        <script src=//cdn.test/vanilla-cookieconsent/dist/cookieconsent.umd.js></script>
        <script>CookieConsent.run({
          hideFromBots: false, categories: { necessary: { enabled: true, readOnly: true }, ads: {} },
          onConsent: () => note(`ads-${CookieConsent.acceptedCategory("ads")}`),
          language: { default: "en", translations: { en: {
            consentModal: { title: "Cookies", description: "{{Notice}}", acceptAllBtn: "{{accept}}", acceptNecessaryBtn: "{{refuse}}", showPreferencesBtn: "Manage" },
            preferencesModal: { sections: [] } } } } })</script>
        """);

    [Test]
    public async Task Osano_is_refused_and_accepted() => await BothWaysAsync("""
        <link rel=stylesheet href=//cdn.test/cookieconsent/build/cookieconsent.min.css><body>
        <script src=//cdn.test/cookieconsent/build/cookieconsent.min.js></script>
        <script>cookieconsent.initialise({ type: "opt-in", onStatusChange: (status) => note(`ads-${status === "allow"}`) })</script>
        """);

    [TestCaseSource(nameof(Languages))]
    public async Task Orejime_is_refused_in_each_language(string language) => Assert.That(await AnswerAsync($$"""
        <link rel=stylesheet href=//cdn.test/orejime/dist/orejime-standard.css><body>
        <script>orejimeConfig = { privacyPolicyUrl: "/privacy", purposes: [{ id: "ads", title: "Ads", default: true }] }</script>
        <script src=//cdn.test/orejime/dist/orejime-standard-{{language}}.js></script>
        <script>onload = () => orejime.manager.on("dirty", () => note(`ads-${orejime.manager.getConsent("ads")}`))</script>
        """, ConsentChoice.Refuse), Is.EqualTo(["ads-false"]));

    [Test]
    public async Task A_web_component_is_refused_and_accepted() => await BothWaysAsync($$"""
        <script type=module src=//cdn.test/@porscheofficial/cookie-consent-banner/dist/cookie-consent-banner/cookie-consent-banner.esm.js></script>
        <cookie-consent-banner btn-label-accept-and-continue="Agree and continue"
          btn-label-only-essential-and-continue="Continue with technically required cookies only">{{Notice}}</cookie-consent-banner>
        <script>
        document.querySelector("cookie-consent-banner").availableCategories = [{ key: "needed", isMandatory: true }, { key: "ads" }];
        addEventListener("cookie_consent_preferences_updated", ({ detail }) => note(`ads-${detail.acceptedCategories.includes("ads")}`));
        </script>
        """);

    [Test]
    public async Task A_dialog_is_found_in_a_closed_shadow_root_inside_another_sites_frame()
    {
        Serve("manager.test/dialog", $$"""
            <div id=host></div><script>host.attachShadow({ mode: "closed" }).innerHTML = `<p>{{Notice}}</p>{{Buttons("I agree", "Disagree and close")}}`</script>
            """);

        Assert.That(await AnswerAsync("<iframe src=//manager.test/dialog></iframe>", ConsentChoice.Refuse), Is.EqualTo(["Disagree_and_close"]));
    }

    [Test]
    public async Task A_dialog_is_found_in_a_floating_frame_that_the_page_wrote() => Assert.That(
        await AnswerAsync($"<iframe {Fixed} srcdoc=\"{Notice} <button onclick=top.note('no')>Decline</button>\"></iframe>", ConsentChoice.Refuse), Is.EqualTo(["no"]));

    [TestCase(ConsentChoice.Refuse, "Accept all", "Subscribe", "Reject and subscribe", "Refuser et s’abonner", "Rechazar y pagar", "Rifiuta e abbonati", "Ablehnen für 2,99 €", "Don’t reject")]
    [TestCase(ConsentChoice.Refuse, "Accept all", "Accept all necessary and optional cookies", "Accept essential and additional cookies")]
    [TestCase(ConsentChoice.Accept, "Reject all", "Pay", "Agree and subscribe", "Accept for €1", "Log in", "Accept selected", "I do not agree")]
    [TestCase(ConsentChoice.Leave, "Accept all", "Reject all", "Settings")]
    public async Task Nothing_but_the_chosen_answer_is_pressed(ConsentChoice choice, params string[] labels) =>
        Assert.That(await PressedAsync($"<div {Fixed}>{Notice}{Buttons(labels)}</div>", choice), Is.EqualTo((ConsentOutcome.Unanswered, 0)));

    [TestCase($"<div {Fixed}>Kim invites you to a meeting. BUTTONS</div>")]
    [TestCase($"<div {Fixed}>Try our chocolate cookies! BUTTONS</div>")]
    [TestCase($"<div {Fixed}>Join our newsletter. {Notice} <input type=email> BUTTONS</div>")]
    [TestCase($"<div {Fixed}>Confirm that you are over 18. {Notice} BUTTONS</div>")]
    [TestCase($"<div style='display:none'><div {Fixed}>{Notice} BUTTONS</div></div>")]
    [TestCase($"<div {Fixed}>{Notice} <a href=/elsewhere>Accept</a> <a href=/elsewhere><b role=button>Decline</b></a></div>")]
    [TestCase("<main>Your order is ready. BUTTONS</main><footer>This site uses cookies.</footer>")]
    [TestCase("<iframe src=//ads.test/creative></iframe>")]
    [TestCase($"<iframe srcdoc='{Notice} <button>Accept</button> <button>No thanks</button>'></iframe>")]
    [TestCase($"<div {Fixed} onclick='location = clickUrl'>{Notice} BUTTONS</div>")]
    public async Task What_is_no_consent_dialog_is_left_alone(string html)
    {
        Serve("ads.test/creative", $"{Notice}{Buttons("Accept", "Decline")}");
        html = html.Replace("BUTTONS", Buttons("Accept", "Decline"), StringComparison.Ordinal);

        Assert.That(await PressedAsync(html, ConsentChoice.Refuse, ConsentChoice.Accept), Is.EqualTo((ConsentOutcome.NoDialog, 0)));
    }

    private static string Klaro(string settings) => $$"""
        <body><script>klaroConfig = { {{settings}}, services: [{ name: "ads", purposes: ["advertising"] }] }</script>
        <script src=//cdn.test/klaro/dist/klaro.js></script>
        <script>klaro.getManager().watch({ update: (manager, event) => event === "saveConsents" && note(`ads-${manager.consents.ads}`) })</script>
        """;

    private static string Buttons(params string[] labels) =>
        string.Concat(labels.Select(label => $"""<button onclick="note('{label.Replace(' ', '_')}')">{label}</button>"""));

    private async Task BothWaysAsync(string html)
    {
        Assert.That(await AnswerAsync(html, ConsentChoice.Refuse), Is.EqualTo(["ads-false"]));
        Assert.That(await AnswerAsync(html, ConsentChoice.Accept), Is.EqualTo(["ads-true"]));
    }

    private async Task<string[]> AnswerAsync(string html, ConsentChoice choice)
    {
        await OpenAsync(html);
        var answerer = AnswererFor(choice);
        await Eventually.ReadAsync(() => answerer.TryAsync(default), _ => answerer.Outcome == ConsentOutcome.Answered, "an answer");
        return await Eventually.ReadAsync(NotesAsync, notes => notes.Length > 0, "the page's note of it");
    }

    private async Task<(ConsentOutcome, int)> PressedAsync(string html, params ConsentChoice[] choices)
    {
        await OpenAsync(html);
        var answerers = Array.ConvertAll(choices, AnswererFor);
        var presses = 0;
        foreach (var answerer in answerers)
        {
            presses += await answerer.TryAsync(default) ? 1 : 0;
        }

        return (answerers.Max(answerer => answerer.Outcome), presses + (await NotesAsync()).Length);
    }

    private ConsentAnswerer AnswererFor(ConsentChoice choice) => new(_page, choice, url => url.Contains("//ads.test/", StringComparison.Ordinal));

    private Task<string[]> NotesAsync() => _page.EvaluateExpressionAsync<string[]>("[...new Set(notes)]");

    // A site of its own for each page, so that no answer is remembered.
    private async Task OpenAsync(string html)
    {
        Serve($"site{++_pages}.paper.test/", html);
        await _page.GoToAsync($"http://site{_pages}.paper.test/", timeout: 120_000);
    }

    private void Serve(string url, string html) => _rig.Serve(url, $"""
        <meta charset=utf-8><script>notes = []; note = (text) => top.postMessage(text, "*"); onmessage = (event) => notes.push(event.data)</script>{html}
        """);
}
