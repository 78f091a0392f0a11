using System.Net;

namespace MyAdChoices.Population.Tests;

public class ClientTests
{
    [Test]
    public void A_contribution_is_rounded_to_a_valid_one_and_loses_its_order()
    {
        var contribution = Contribution.Rounded(Contribution.NewId(), [.. Enumerable.Repeat(1.0 / 32, 32)], [2.46, 99, 0.01, .. new double[200]]);

        Assert.That(contribution.FindProblem(), Is.Null);
        Assert.That(contribution.Profile.CountBy(share => share).Select(pair => (pair.Key, pair.Value)), Is.EqualTo(new[] { (0.04, 4), (0.03, 28) }));
        Assert.That(contribution.Uniqueness.TakeLast(3), Is.EqualTo(new[] { 0, 2.5, 32 }));
    }

    [TestCase("https://population.test/base", "https://population.test/base/")]
    [TestCase("http://127.0.0.1:8000", "http://127.0.0.1:8000/")]
    public void An_address_ends_with_a_slash(string given, string kept) =>
        Assert.That(PopulationClient.CheckAddress(new Uri(given)).AbsoluteUri, Is.EqualTo(kept));

    [TestCase("http://population.test", "https://")]
    [TestCase("ftp://population.test", "not a server's address")]
    [TestCase("https://name:word@population.test", "not a server's address")]
    [TestCase("population.test", "not a server's address")]
    public void An_unsafe_or_foreign_address_is_refused(string given, string reason) =>
        Assert.That(() => PopulationClient.CheckAddress(new Uri(given, UriKind.RelativeOrAbsolute)),
            Throws.TypeOf<PopulationException>().With.Message.Contains(reason));

    [TestCase(200, "<html>Sign in to the Wi-Fi</html>", "holds no figures")]
    [TestCase(200, "{}", "holds no figures")]
    [TestCase(200, """{"contributors":50,"profile":[0.5,0.5]}""", "profile has 2 shares")]
    [TestCase(200, """{"contributors":50,"quantiles":[1]}""", "quantiles must be")]
    [TestCase(502, "Bad gateway", "status 502")]
    [TestCase(400, """{"problem":"No\u001b[2J\nway"}""", "refused: No[2Jway")]
    public void A_wrong_answer_is_named_and_never_used(int status, string body, string reason) =>
        Assert.That(() => ClientOf(status, body).GetFiguresAsync(default), Throws.TypeOf<PopulationException>().With.Message.Contains(reason));

    [Test]
    public void A_page_that_answers_anything_does_not_confirm_a_deletion() =>
        Assert.That(() => ClientOf(200, "Welcome").LeaveAsync(Contribution.NewId(), default),
            Throws.TypeOf<PopulationException>().With.Message.Contains("did not confirm"));

    [Test]
    public void A_huge_answer_is_not_read() =>
        Assert.That(() => ClientOf(200, new string(' ', 100_000)).GetFiguresAsync(default),
            Throws.TypeOf<PopulationException>().With.Message.Contains("too large"));

    private static PopulationClient ClientOf(int status, string body) => new(new FixedAnswer(status, body), new Uri("https://population.test/"));

    private sealed class FixedAnswer(int status, string body) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(new HttpResponseMessage((HttpStatusCode)status) { Content = new StringContent(body) });
    }
}
