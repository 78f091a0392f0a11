using Microsoft.Extensions.Time.Testing;

namespace MyAdChoices.Ads.Tests;

public sealed class VisitAttributorTests
{
    private const string News = "https://news.test/a";
    private const string OtherNews = "https://news.test/b";
    private const string Blog = "https://blog.test/a";

    private FakeTimeProvider _time;
    private VisitAttributor<string> _attributor;

    [SetUp]
    public void Start() => _attributor = new VisitAttributor<string>(_time = new FakeTimeProvider());

    [Test]
    public void A_request_is_traced_through_nested_frames_and_stylesheets()
    {
        Visit(News);
        Frame("https://outer.test/f?1", "https://news.test/");
        Frame("https://inner.test/f#x", "https://outer.test/");
        _attributor.Attribute("https://fonts.test/css2?family=A", "https://inner.test/f", null, isFrame: false);
        Visit(Blog);
        Assert.That(From("https://fonts.test/"), Is.EqualTo(News));
        Assert.That(_attributor.Attribute("https://t.test/", null, "https://inner.test", isFrame: false), Is.EqualTo(News));
        Assert.That(From("https://unknown.test/"), Is.Null);
    }

    [Test]
    public void An_origin_means_its_newest_visit_unless_another_is_open()
    {
        Visit(News, OtherNews);
        Assert.That((From("https://news.test/"), From(News)), Is.EqualTo((OtherNews, News)));
        _attributor.MarkOpen(News);
        Assert.That((From("https://news.test/"), From(OtherNews)), Is.EqualTo(((string)null, OtherNews)));
        _attributor.MarkClosed(OtherNews);
        Assert.That(From("https://news.test/"), Is.EqualTo(News));
    }

    [Test]
    public void Pages_loaded_one_after_another_each_keep_the_frame_they_share()
    {
        foreach (var page in new[] { News, Blog, OtherNews })
        {
            Visit(page);
            Frame("https://ads.test/frame", page);
            Assert.That((From("https://ads.test/"), From("https://ads.test/frame")), Is.EqualTo((page, page)));
        }
    }

    [Test]
    public void A_frame_origin_in_two_loading_pages_is_ambiguous_but_each_frames_url_is_not()
    {
        Visit(News, Blog);
        Frame("https://ads.test/f?1", News);
        Frame("https://ads.test/f?2", Blog);
        Assert.That(new[] { "https://ads.test/", "https://ads.test/f?1", "https://ads.test/f?2" }.Select(From), Is.EqualTo(new[] { null, News, Blog }));
    }

    [Test]
    public void A_frame_origin_in_two_open_pages_is_ambiguous_until_one_closes()
    {
        Visit(News, Blog);
        foreach (var page in new[] { News, Blog })
        {
            _attributor.MarkOpen(page);
            _attributor.OnFrame("https://ads.test/f", page);
        }

        _time.Advance(TimeSpan.FromMinutes(5));
        Assert.That(From("https://ads.test/"), Is.Null);
        _attributor.MarkClosed(Blog);
        Assert.That(From("https://ads.test/"), Is.EqualTo(News));
    }

    [Test]
    public void A_frame_of_an_unknown_page_is_not_charged_to_an_earlier_visit()
    {
        Visit(News);
        Frame("https://ads.test/f?1", News);
        Frame("https://ads.test/f?2", "https://paused.test/");
        Assert.That(From("https://ads.test/"), Is.Null);
    }

    [Test]
    public void A_pages_request_with_no_referrer_goes_to_the_only_live_page()
    {
        Visit(News);
        Assert.That(new[] { "cross-site", "none", null }.Select(Anonymous), Is.EqualTo(new[] { News, null, null }));
        Visit(Blog);
        Assert.That(Anonymous("cross-site"), Is.Null);
        _attributor.MarkClosed(News);
        Assert.That(Anonymous("cross-site"), Is.EqualTo(Blog));
        From("https://paused.test/");
        Assert.That(Anonymous("cross-site"), Is.Null);
    }

    [Test]
    public void A_closed_page_keeps_only_its_last_beacons()
    {
        Visit(News);
        _attributor.MarkClosed(News);
        Assert.That(From(News), Is.EqualTo(News));
        _time.Advance(TimeSpan.FromMinutes(1));
        Assert.That(From(News), Is.Null);
    }

    [Test]
    public void Visits_are_forgotten_with_age_with_numbers_and_on_request()
    {
        Visit(News);
        _time.Advance(TimeSpan.FromHours(2));
        Assert.That(From(News), Is.Null);
        Visit([Blog, .. Enumerable.Range(0, 10_000).Select(i => $"https://site{i}.test/a"), OtherNews]);
        Assert.That((From(Blog), From(OtherNews)), Is.EqualTo(((string)null, OtherNews)));
        _attributor.Clear();
        Assert.That(From(OtherNews), Is.Null);
    }

    private void Visit(params string[] pages) => Array.ForEach(pages, page => _attributor.OnVisit(page, page));

    private void Frame(string url, string referer) => _attributor.Attribute(url, referer, null, isFrame: true);

    private string From(string referer) => _attributor.Attribute("https://tracker.test/p", referer, null, isFrame: false);

    private string Anonymous(string fetchSite) => _attributor.Attribute("https://tracker.test/p", null, "null", isFrame: false, fetchSite);
}
