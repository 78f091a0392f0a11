using System.Buffers.Text;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.Tests.Web;

internal sealed class RevisitableUrlTests
{
    [TestCase("/")]
    [TestCase("/2026/03/14/how-to-delete-your-old-account.html")]
    [TestCase("/reviews/top-10-4k-tvs-for-the-ps5-in-2026")]
    [TestCase("/wiki/TheLordOfTheRings")]
    [TestCase("/news/world-europe-68123456")]
    [TestCase("/story.php?id=48213&page=2")]
    [TestCase("/search?q=night+trains&author=staff")]
    [TestCase("/%D0%BD%D0%BE%D0%B2%D0%BE%D1%81%D1%82%D0%B8/%E6%97%A5%E6%9C%AC")]
    public void An_ordinary_page_is_loaded_as_it_is(string path) =>
        Assert.That(RevisitableUrl.From($"https://news.test{path}")?.AbsoluteUri, Is.EqualTo($"https://news.test{path}"));

    [TestCase("/logout")]
    [TestCase("/user/sign-out")]
    [TestCase("/Account/ConfirmEmail")]
    [TestCase("/newsletter/unsubscribe.php?list=3")]
    [TestCase("/%75nsubscribe")]
    [TestCase("/index.php?action=purge")]
    [TestCase("/index.php?mode=logout")]
    [TestCase("/shop?add-to-cart=17")]
    [TestCase("/story?token=abc")]
    [TestCase("/story?accessToken=abc")]
    [TestCase("/story?api_key=abc")]
    [TestCase("/story?PHPSESSID=1")]
    [TestCase("/story;jsessionid=1")]
    [TestCase("/story?X-Amz-Signature=1")]
    [TestCase("/story?for=reader%40mail.test")]
    [TestCase("/story?t=x7Kq9ZpB")]
    [TestCase("/share/123e4567-e89b-12d3-a456-426614174000")]
    [TestCase("/order/12345678901234567890")]
    [TestCase("/story?x=eyJhbGciOiJub25lIn0.eyJhIjoxfQ.")]
    public void A_token_or_an_action_is_refused(string path) => Assert.That(RevisitableUrl.From($"https://news.test{path}"), Is.Null);

    [TestCase("https://reader:secret@news.test/")]
    [TestCase("file:///etc/hosts")]
    [TestCase("javascript:void(0)")]
    [TestCase("--headless")]
    [TestCase("")]
    public void Only_a_web_address_without_a_login_is_loaded(string url) => Assert.That(RevisitableUrl.From(url), Is.Null);

    [Test]
    public void A_very_long_address_is_refused() =>
        Assert.That(RevisitableUrl.From($"https://news.test{string.Concat(Enumerable.Repeat("/a", RevisitableUrl.MaxLength))}"), Is.Null);

    [Test]
    public void The_fragment_and_campaign_parameters_are_left_out() =>
        Assert.That(
            RevisitableUrl.From("https://news.test/a?utm_source=mail&page=2&gclid=Cj0KCQ7x9Zb3#access_token=1")?.AbsoluteUri,
            Is.EqualTo("https://news.test/a?page=2"));

    [Test]
    public void Random_tokens_of_128_bits_are_refused_in_the_usual_encodings()
    {
        var random = new Random(5);
        var bytes = new byte[16];
        var loaded = new List<string>();
        for (var i = 0; i < 2000; i++)
        {
            random.NextBytes(bytes);
            string[] tokens =
            [
                Convert.ToHexString(bytes), Convert.ToHexStringLower(bytes), new Guid(bytes).ToString(), Base64Url.EncodeToString(bytes),
                Uri.EscapeDataString(Convert.ToBase64String(bytes)),
            ];
            loaded.AddRange(tokens.SelectMany(token => new[] { $"https://news.test/s/{token}", $"https://news.test/s?v={token}" })
                .Where(url => RevisitableUrl.From(url) is not null));
        }

        Assert.That(loaded, Is.Empty);
    }
}
