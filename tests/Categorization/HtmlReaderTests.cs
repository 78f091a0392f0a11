using MyAdChoices.Categorization.Pages;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class HtmlReaderTests
{
    [TestCase("<nav>golf</nav>")]
    [TestCase("<footer>golf</footer>")]
    [TestCase("<aside>golf</aside>")]
    [TestCase("<ul class='main-menu'><li>golf</ul>")]
    [TestCase("<div id='CookieBanner'><h2>golf</h2></div>")]
    [TestCase("<div role='dialog'>golf</div>")]
    [TestCase("<div class='ad-slot'>golf</div>")]
    [TestCase("<p hidden>golf</p><p style='DISPLAY: none'>golf</p>")]
    [TestCase("<script>if (a < b) golf()</script><style>.golf {}</style><!-- <p>golf -->")]
    [TestCase("<svg><title>golf</title></svg>")]
    public void Furniture_is_left_out(string furniture) =>
        Assert.That(HtmlReader.Read($"<body>{furniture}<p>Tennis</p>").All, Is.EqualTo("tennis"));

    [Test]
    public void The_main_element_is_preferred() =>
        Assert.That(HtmlReader.Read($"<p>Golf</p><main>{Hotel}</main>").Body, Is.EqualTo(Hotel.ToLowerInvariant()));

    [Test]
    public void A_page_wrapped_in_furniture_is_still_read() =>
        Assert.That(HtmlReader.Read("<div class='sidebar-layout'><nav>Golf</nav><p>Tennis</p></div>").Body, Is.EqualTo("tennis"));

    [Test]
    public void Blocks_part_words_and_emphasis_does_not() =>
        Assert.That(HtmlReader.Read("<p>one</p>two<br>three<li><b>f</b>our <b>five</b> <i>six</i>").Body, Is.EqualTo("one two three four five six"));

    [Test]
    public void Metadata_is_read_once_each()
    {
        var page = HtmlReader.Read("""
            <META PROPERTY="og:title" CONTENT="Caf&eacute;"><meta name="description" content="Coffee"><meta property="og:description" content="Coffee">
            <meta name="keywords" content="beans">
            <script type="application/ld+json">{"@graph": [{"headline": "Espresso", "author": {"name": "Golf"}}]}</script>
            <script type="application/ld+json">{broken</script>
            <h1>Café</h1><h2>Roasts</h2>
            """);

        Assert.That((page.Title, page.Summary, page.Headings), Is.EqualTo(("cafe", "coffee. beans. espresso", "roasts")));
    }

    [Test]
    public void An_empty_app_shell_is_judged_by_its_description()
    {
        var html = Page("Harbour", "<div id=app>Please enable JavaScript</div>", $"<meta name=description content='{Hotel}'>");

        Assert.That(Shared.OfHtml("", html).Topic, Is.EqualTo("travel/hotels"));
    }
}
