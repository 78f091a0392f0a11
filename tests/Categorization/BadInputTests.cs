using System.Text;
using MyAdChoices.Categorization.Pages;
using MyAdChoices.Categorization.Words;
using static MyAdChoices.Categorization.Tests.Samples;

namespace MyAdChoices.Categorization.Tests;

internal sealed class BadInputTests
{
    private static readonly string[] Pages =
    [
        Page("Pâtisserie à Orléans", "<p>Gâteaux, éclairs et crème brûlée : découvrez nos spécialités sucrées préparées à la main.</p>"),
        Page("Clínica de odontología", "<p>Atención para niños, extracción de muelas y cirugía de encías. ¿Dónde estamos? En Cádiz.</p>"),
        Page("Università di Forlì", "<p>La facoltà è aperta: più corsi di laurea, perché studiare può cambiare la città.</p>"),
    ];

    [Test]
    public void Any_encoding_under_any_label_reads_like_the_clean_page(
        [Values(0, 1, 2)] int page, [Values(65001, 1200, 1201, 12000, 1252, 28605, 10000, 850)] int codePage)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var bytes = encoding.GetBytes(Pages[page]);
        foreach (var label in new[] { null, "utf-8", "iso-8859-1", "utf-16", "windows-1251", "shift_jis", "nonsense", encoding.WebName })
        {
            Assert.That(PageDecoder.Decode(bytes, $"text/html; charset={label}"), Is.EqualTo(Pages[page]), label);
            Assert.That(PageDecoder.Decode([.. encoding.GetPreamble(), .. bytes], $"text/html; charset={label}"), Is.EqualTo(Pages[page]), label);
        }
    }

    [TestCase(1251, "Гостиница у моря с завтраком и бассейном")]
    [TestCase(932, "海辺のホテルで朝食付きの宿泊プランをご用意しています")]
    public void Another_script_is_read_in_its_declared_encoding(int codePage, string text)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage);
        var html = Page("", text, $"<meta charset='{encoding.WebName}'>");

        Assert.That(PageDecoder.Decode(encoding.GetBytes(html), "text/html"), Is.EqualTo(html));
    }

    [Test]
    public void Utf8_cut_in_the_middle_of_a_letter_is_still_utf8() =>
        Assert.That(PageDecoder.Decode([.. "<p>Crème "u8, 0xC3], null), Does.StartWith("<p>Crème"));

    [Test]
    public void Case_accents_and_garbled_letters_do_not_change_the_reading([Values(0, 1, 2)] int page)
    {
        var html = Pages[page];
        var clean = Shared.OfHtml("", html);
        string[] variants =
        [
            html.ToUpperInvariant(),
            Spelling.Fold(html),
            html.Replace("é", "e\u0301", StringComparison.Ordinal).Replace("à", "&agrave;", StringComparison.Ordinal),
            Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(html)),
            CodePagesEncodingProvider.Instance.GetEncoding(1252).GetString(Encoding.UTF8.GetBytes(html.ToUpperInvariant())),
            '\uFEFF' + html,
        ];

        Assert.That(clean.Topic, Is.Not.Null);
        Assert.That(variants.Select(variant => Shared.OfHtml("", variant).Evidence), Has.All.EqualTo(clean.Evidence));
    }

    [Test]
    public void A_huge_page_is_read_up_to_the_limit()
    {
        var html = Encoding.UTF8.GetBytes($"<p>{Hotel}</p><!--{new string('x', 50_000_000)}--><title>{Dentist}</title>");

        Assert.That(Shared.OfHtml("", html, null).Topic, Is.EqualTo("travel/hotels"));
    }

    [Test]
    public void A_deeply_nested_page_is_read_up_to_the_limit([Values("<div>", "<b>", "<table><tr><td>", "<ul><li>", "<h1>", "<")] string tag) =>
        Assert.That(
            Shared.OfHtml("", Page("", Hotel + string.Concat(Enumerable.Repeat(tag, 200_000)) + Dentist)).Topic, Is.EqualTo("travel/hotels"));

    [Test]
    public void Scrambled_markup_and_addresses_never_throw()
    {
        string[] pieces =
        [
            "<", ">", "</", "<!--", "-->", "<script type='application/ld+json'>", "</script>", "{\"name\":\"\\ud800\"}", "<title>", "<meta name=",
            "<meta name=description content>", "<img alt>", "<main class>", "\"", "&#x110000;", "&#0;", "\ud800", "\0", "é", "Ã", " ", "hotel",
            "://", "%", "xn--", ".", "?q=", "[", ":",
        ];
        var random = new Random(1);
        string Scrambled() => string.Concat(random.GetItems(pieces, random.Next(12)));
        for (var i = 0; i < 300; i++)
        {
            var (url, html) = (Scrambled(), Scrambled());
            Assert.That(Shared.OfHtml(url, html).Evidence, Is.Not.Empty);
        }
    }
}
