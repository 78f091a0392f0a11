using System.Globalization;
using System.Text.RegularExpressions;

namespace MyAdChoices.Ads.Tests;

/// <summary>Seeded inputs glued from each format's own pieces. FUZZ_ROUNDS sets how many.</summary>
public sealed class FuzzTests
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS") ?? "3000", CultureInfo.InvariantCulture);

    private static readonly string[] ListPieces = Pieces(
        @"|| | @@ ^ * / $ , ~ = . # ## #@# #?# ! [ ] ( ) { } ? + \ \d {2,} ads test a.test domain= script third-party important badfilter generichide .* "" é", "\n", "\n", "\r", "\0", "\ud800");

    private static readonly string[] UrlPieces = Pieces(
        "https:// https%3A%2F%2F http%253a%252f%252f // shop.test ad.doubleclick.net www. /click /c/1 ? & ; = / % %25 %3F %26 %3D %ff adurl= url= ref= crd= aHR0c aHR0cHM6Ly9hLnRlc3Q eyJ @ : [ . .. # é", " ", "\0", "\ud800");

    private static readonly string[] BodyPieces = Pieces(
        """{ } [ ] : , " ' "adm": "adomain": "title": "url": "a":["html", "https://shop.test/" "\ud800" 1 <VAST> <Ad> <ClickThrough> <![CDATA[ ]]> <a href= <iframe srcdoc= <script> </ > &amp; &#xD800; \x3c \u00 \ %3Ca clickTag=""", " ", "\n");

    [Test]
    public void Any_list_loads_and_matches()
    {
        var random = new Random(1);
        for (var round = 0; round < Rounds; round++)
        {
            var list = Glue(random, ListPieces, 30);
            var url = "https://" + Glue(random, UrlPieces, 6);
            Assert.That(
                () =>
                {
                    var engine = FilterEngine.Parse(list);
                    engine.Match(url, url, RequestType.Script);
                    engine.ListsHost(Hosts.Of(url));
                    engine.SlotSelectors(Hosts.Of(url));
                },
                Throws.Nothing,
                $"{list} on {url}");
        }
    }

    [Test]
    public void The_indexed_engine_agrees_with_a_plain_translation_to_regular_expressions()
    {
        var random = new Random(2);
        var matches = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var (start, end) = (random.GetItems(["", "|", "||"], 1)[0], random.GetItems(["", "", "|"], 1)[0]);
            var body = Glue(random, Pieces("ab cd ab. .test / * ^ - https://"), 4);
            var url = $"https://{Glue(random, ["ab.", "cd.", "abcd."], 2)}test/{Glue(random, Pieces("ab cd / - ? ."), 5)}";
            var engine = FilterEngine.Parse($"{start}{body}{end}$script");
            if (body is ['/', _, .., '/'] && start + end == "")
            {
                continue;
            }

            var translation = start switch { "|" => "^", "||" => @"^https://([^/]*\.)?(?!/)", _ => "" }
                + Regex.Escape(body).Replace(@"\*", ".*").Replace(@"\^", @"([^\w.%-]|$)") + (end == "" ? "" : "$");
            var expected = Regex.IsMatch(url, translation);
            matches += expected ? 1 : 0;
            Assert.That(engine.IsListed(url, null, RequestType.Script), Is.EqualTo(expected), $"{start}{body}{end} on {url}");
        }

        Assert.That(matches, Is.GreaterThan(Rounds / 20));
    }

    [Test]
    public void Indexing_a_regular_expression_loses_none_of_its_matches()
    {
        var random = new Random(3);
        for (var round = 0; round < Rounds; round++)
        {
            var pattern = Glue(random, Pieces(@"ab cd \/ \/ \. - b? c* d+ a{0,2} (ab|cd) (\/ab\/)? [\/a] [^\]] . \w |"), 6);
            var url = $"https://a.test/{Glue(random, Pieces("ab cd a / / - ."), 8)}";
            Assert.That(FilterEngine.Parse($"/{pattern}/$script").IsListed(url, null, RequestType.Script), Is.EqualTo(Regex.IsMatch(url, pattern)), $"{pattern} on {url}");
        }
    }

    [Test]
    public void Any_click_url_gives_nothing_or_a_landing_that_is_safe_to_fetch()
    {
        var random = new Random(4);
        var read = 0;
        for (var round = 0; round < Rounds; round++)
        {
            var url = random.GetItems(["", "https://shop.test/", "https://ad.doubleclick.net/click?adurl="], 1)[0] + Glue(random, UrlPieces, 12);
            AdKnowledge.Starter.IsAdClick(url, url);
            if (AdKnowledge.Starter.ReadClick(url) is { Url: { } page } landing)
            {
                read++;
                Assert.That((AdKnowledge.Starter.IsAdOrTracker(page), AdKnowledge.Starter.SiteOf(Hosts.Of(page))), Is.EqualTo((false, landing.Domain)), url);
            }
        }

        Assert.That(read, Is.GreaterThan(Rounds / 20));
    }

    [Test]
    public void Any_creative_or_reply_is_read_without_failing()
    {
        var random = new Random(5);
        for (var round = 0; round < Rounds; round++)
        {
            var body = Glue(random, BodyPieces, 25);
            Assert.That(() => (AdKnowledge.Starter.ReadCreative(body, Glue(random, UrlPieces, 4)), AdKnowledge.Starter.ReadReply("https://a.test/", body)), Throws.Nothing, body);
        }
    }

    private static string[] Pieces(string spaced, params string[] others) => [.. spaced.Split(' '), .. others];

    private static string Glue(Random random, string[] pieces, int most) => string.Concat(random.GetItems(pieces, random.Next(1, most + 1)));
}
