using System.Buffers;
using System.Globalization;

namespace MyAdChoices.Proxy.Tests;

/// <summary>The parsers as bytes in and bytes out. FUZZ_CASES raises the number of seeded random inputs.</summary>
internal sealed class ParserTests
{
    private static readonly int Cases = int.Parse(Environment.GetEnvironmentVariable("FUZZ_CASES") ?? "3000", CultureInfo.InvariantCulture);
    private static readonly PolicyEditor Editor = new("'sha256-H'", "r");
    private static readonly DocumentHints Navigation = new(IsNavigation: true, HasCharset: false);

    private static readonly string[] HtmlPieces =
    [
        "<!doctype html>", "<html>", "<head>", "</head>", "<body>", "<p>", "<meta charset=utf-8>", "<meta ", "<META", "http-equiv=content-security-policy ",
        "<meta http-equiv='Content-Security-Policy' content=\"img-src a\">", "content=", "'img-src a'", "<script>", "</script>", "</script ", "<title>", "</title>",
        "<template>", "</template>", "<svg>", "<!--", "-->", "--!>", "<?xml?>", "<", ">", "/", "=", "\"", "'", " ", "\n", "x", "\xE9", "\xEF\xBB\xBF", "&#39;", "\0",
    ];

    /// <summary>The bar marks where the script goes.</summary>
    private static readonly string[] Documents =
    [
        "<!doctype html>|<p>x",
        "\xEF\xBB\xBF<!DOCTYPE html>|<p>\xC3\xB9",
        "<!-- <head> --!> \n<!doctype html>|<p>x",
        "<?xml version=\"1.0\"?><!doctype html>|<p>x",
        "<x-a></x-a><!doctype html>|<p>x",
        "<!doctype html><html><head>|<meta http-equiv=refresh content=\"0; url=/next\">",
        "<!doctype html><!--><html a='>' b=c>\n<HEAD id=\">\">|<script>page()</script>",
        "<html><head><title><meta charset=utf-8></title><meta charset=koi8-r>|<script>page()</script>",
        "<head><meta charset=bogus><meta content='text/html; charset=Shift_JIS' http-equiv=Content-Type>|<p>\x83\x5C",
        "<head><script><!--<script></script><meta charset=utf-8>--></script><meta charset=\"utf-8\"/>|",
        "<html>|<header>x</header>",
        "|<p>no structure at all",
        "<html><head><title>\xCF\xF0\xE8</title></head><p>\xE2\xE5\xF2</html>|",
        "<html><p>\xE2\xE5\xF2|<svg><g></g></svg>",
        "<html><p>\xE2\xE5\xF2|<p><!-- never closed",
    ];

    [TestCaseSource(nameof(Documents))]
    public void The_script_goes_to_the_same_place_wherever_the_document_is_split(string marked)
    {
        var html = marked.Replace("|", "", StringComparison.Ordinal);

        Assert.That(Enumerable.Range(0, html.Length + 1).Select(split => Insert(html, split)), Is.All.EqualTo(marked));
    }

    [TestCase("<meta http-equiv=Content-Security-Policy content=\"img-src 'self'\">", "<meta http-equiv=Content-Security-Policy content=\"img-src 'self' https://r\">")]
    [TestCase("<META content='img-src &#39;none&#x27;' HTTP-EQUIV='content-security-policy'/>", "<META content=\"img-src https://r\" HTTP-EQUIV='content-security-policy'/>")]
    [TestCase("<template><p></template></head><meta content=img-src http-equiv=content-security-policy>", "<template><p></template></head><meta content=\"img-src https://r\" http-equiv=content-security-policy>")]
    [TestCase("<script>'<meta http-equiv=content-security-policy content=img-src>'</script>", null)]
    [TestCase("<!-- <meta http-equiv=content-security-policy content=img-src> -->", null)]
    [TestCase("<body><meta http-equiv=content-security-policy content=img-src>", null)]
    [TestCase("<meta http-equiv=content-security-policy content='img-src", null)]
    public void A_meta_policy_is_edited_only_where_it_counts_wherever_it_is_split(string html, string? edited) =>
        Assert.That(Enumerable.Range(0, html.Length + 1).Select(split => Filter(html[..split], html[split..])), Is.All.EqualTo(edited ?? html));

    [Test]
    public void An_endless_token_is_not_held_for_ever()
    {
        var endless = $"<meta content='{new string('x', MetaPolicyFilter.MaxTokenBytes)}";
        var output = new ArrayBufferWriter<byte>();

        new MetaPolicyFilter(Editor, output).Write(Wire.Bytes(endless));

        Assert.That(output.WrittenCount, Is.EqualTo(endless.Length));
        Assert.That(InsertionPoint.Find(Wire.Bytes(endless), Navigation, Arrival.Flowing), Is.EqualTo(InsertionPoint.Nowhere));
    }

    [Test]
    public void Random_markup_gives_the_same_result_wherever_it_is_split()
    {
        foreach (var html in RandomTexts(HtmlPieces, seed: 1))
        {
            var (inserted, filtered) = (Insert(html, html.Length), Filter(html));
            Assert.That(inserted.Replace("|", "", StringComparison.Ordinal), Is.EqualTo(html));
            Assert.That(filtered == html || html.Contains("img-src", StringComparison.Ordinal), html);
            for (var split = Math.Min(3, html.Length); split < html.Length; split++)
            {
                if (Insert(html, split) != inserted || Filter(html[..split], html[split..(split + 1)], html[(split + 1)..]) != filtered)
                {
                    Assert.Fail($"A split at {split} changes the result for {html}");
                }
            }
        }
    }

    [TestCase("script-src 'self'", "script-src 'self' 'sha256-H'")]
    [TestCase("script-src 'unsafe-inline'", null)]
    [TestCase("script-src 'unsafe-inline' 'nonce-{{n}}'", null)]
    [TestCase("script-src 'unsafe-inline' 'nonce-n'", "script-src 'unsafe-inline' 'nonce-n' 'sha256-H'")]
    [TestCase("script-src 'unsafe-inline' 'strict-dynamic'", "script-src 'unsafe-inline' 'strict-dynamic' 'sha256-H'")]
    [TestCase("script-src 'unsafe-inline'; Script-Src-Elem 'NONE'", "script-src 'unsafe-inline'; Script-Src-Elem 'sha256-H'")]
    [TestCase("img-src a; img-src b, img-src c;", "img-src a https://r; img-src b, img-src c https://r;")]
    [TestCase("child-src a;", "child-src a; frame-src a https://r;")]
    [TestCase("default-src 'none'", "default-src 'none'; script-src 'sha256-H'; img-src https://r; frame-src https://r; connect-src https://r wss://r")]
    [TestCase("require-trusted-types-for 'script'; trusted-types app;frame-ancestors  'none'", null)]
    [TestCase("", null)]
    public void A_policy_gains_only_the_script_and_the_reserved_host(string policy, string? edited) =>
        Assert.That(Editor.Admit(policy), Is.EqualTo(edited ?? policy));

    [Test]
    public void Editing_a_random_policy_adds_nothing_foreign_and_is_done_after_once()
    {
        string[] pieces = ["default-src ", "script-src ", "script-src-elem ", "img-src ", "child-src ", "'none' ", "'unsafe-inline' ", "'nonce-a' ", "* ", ";", ";", ",", "\t", "\xA0", "'"];
        string[] ours = ["script-src", "img-src", "frame-src", "connect-src", "'sha256-H'", "https://r", "wss://r", ""];
        foreach (var policy in RandomTexts(pieces, seed: 2))
        {
            var edited = Editor.Admit(policy);
            Assert.That(Editor.Admit(edited), Is.EqualTo(edited), policy);
            Assert.That(edited.Split(' ', '\t', ';', ',').Except(policy.Split(' ', '\t', ';', ',')).Except(ours), Is.Empty, policy);
        }
    }

    [Test]
    public void A_random_CONNECT_is_refused_or_names_a_host_that_a_URL_and_a_leaf_can_hold()
    {
        using var folder = new TemporaryFolder();
        var authority = CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System);
        string[] pieces = ["a", "Z", "xn--", "test", "-", "_", ".", ":", "::", "[", "]", "1", "443", "0x7f", "%", "@", "/", "\xC3\xA9", "\xE3\x80\x82", "\xFF", "\0", "\r", " "];
        var accepted = 0;
        foreach (var target in RandomTexts(pieces, seed: 3, maxPieces: 6))
        {
            var bytes = Wire.Bytes($"CONNECT {target} HTTP/1.1\r\n\r\n");
            var request = ConnectRequest.Parse(bytes);
            Assert.That(request.Kind, Is.AnyOf(Opening.Connect, Opening.Malformed), target);
            if (request.Kind == Opening.Connect)
            {
                Assert.That(ConnectRequest.Parse(bytes.AsSpan(..^1)).Kind, Is.EqualTo(Opening.Incomplete), target);
                Assert.That(Endpoint.TryParse(request.Target.ToString(), 0, out var again) && again == request.Target, target);
                Assert.That(new RequestTarget(request.Target, true, $"{request.Target.Origin(true)}/").ToUri() is not { } uri || Endpoint.Of(uri) == request.Target, target);
                using var leaf = ++accepted % 20 == 0 ? authority.IssueLeaf(request.Target.Name, DateTimeOffset.UtcNow) : null;
            }
        }

        Assert.That(accepted, Is.GreaterThan(Cases / 20));
    }

    [TestCase("User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:153.0) Gecko/20100101 Firefox/153.0", true)]
    [TestCase("user-agent: Mozilla/5.0 (X11; Linux x86_64) Chrome/156.0.0.0 Safari/537.36", true)]
    [TestCase("User-Agent: Mozilla/5.0 (X11; Linux x86_64) Chat/4.0 Chrome/156.0.0.0 Electron/40.0.0 Safari/537.36", false)]
    [TestCase("User-Agent: curl/8.0", false)]
    public void A_CONNECT_tells_a_browser_from_an_app(string header, bool isBrowser) =>
        Assert.That(ConnectRequest.Parse(Wire.Bytes($"CONNECT a.test:443 HTTP/1.1\r\n{header}\r\nHost: a.test\r\n\r\n")).IsFromBrowser, Is.EqualTo(isBrowser));

    [Test]
    public void A_random_response_head_is_mended_into_a_clean_one_or_refused()
    {
        string[] pieces = ["Content-Length", "content-length:", "X-A", ":", ": ", "2", "3", ",", " ", "\t", "\r\n", "\r\n", "\n", "\r", "\0", "\xE9"];
        foreach (var lines in RandomTexts(pieces, seed: 4))
        {
            var bytes = Wire.Bytes($"HTTP/1.1 200 OK\r\n{lines}\r\n\r\n");
            try
            {
                var mended = ResponseHead.Repair(bytes.AsSpan(0, ResponseHead.Measure(bytes, out _)));
                Assert.That((ResponseHead.Measure(mended, out var clean), clean), Is.EqualTo((mended.Length, true)), lines);
            }
            catch (UpstreamException failure)
            {
                Assert.That(failure.Message, Does.Contain("two different lengths"), lines);
            }
        }
    }

    private static IEnumerable<string> RandomTexts(string[] pieces, int seed, int maxPieces = 14)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, Cases).Select(_ => string.Concat(random.GetItems(pieces, random.Next(1, maxPieces + 1))));
    }

    private static string Insert(string html, int split)
    {
        var offset = InsertionPoint.Find(Wire.Bytes(html[..split]), Navigation, Arrival.Flowing);
        offset = offset == InsertionPoint.NeedMore ? InsertionPoint.Find(Wire.Bytes(html), Navigation, Arrival.Ended) : offset;
        return offset == InsertionPoint.Nowhere ? html : html.Insert(offset, "|");
    }

    private static string Filter(params string[] parts)
    {
        var output = new ArrayBufferWriter<byte>();
        var filter = new MetaPolicyFilter(Editor, output);
        Array.ForEach(parts, part => filter.Write(Wire.Bytes(part)));
        filter.Complete();
        return Wire.Text(output.WrittenSpan.ToArray());
    }
}
