using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using HtmlAgilityPack;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.Revisits;

/// <summary>A revisit without a browser: fetches the page and the ad frames in its HTML. It misses every ad that a script adds.</summary>
internal sealed partial class HttpRevisit(RevisitSetup setup) : IDisposable
{
    public const int MaxFrames = 20;
    public const int MaxBytes = 2 << 20;

    private const int MaxDepth = 3;
    private const int MaxRedirects = 5;

    private static readonly TimeSpan FetchLimit = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RevisitLimit = TimeSpan.FromSeconds(60);

    private readonly HttpMessageInvoker _client = new(setup.Handler, disposeHandler: false);

    public async Task LoadAsync(RevisitTarget target, IRevisitRun run, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(RevisitLimit);
        var page = await FetchAsync(
            new Uri(target.Url), null, target, url => RevisitableUrl.From(url.AbsoluteUri) is not null && setup.MayLoadPage(url), limit.Token)
            ?? throw new HttpRequestException("The page gave a stranger no HTML.");

        var waiting = new Queue<(Uri Url, Uri Parent, int Depth)>(FramesIn(page).Select(url => (url, page.Url, 1)));
        for (var fetched = 0; fetched < MaxFrames && waiting.TryDequeue(out var next); fetched++)
        {
            if (await TryFetchFrameAsync(next.Url, next.Parent) is not { } frame)
            {
                continue;
            }

            // The innermost frame that links somewhere is the ad. A frame that links nowhere wraps one, or only syncs cookies.
            if (setup.Knowledge().ReadCreative(frame.Html, frame.Url.AbsoluteUri) is { Landings.Count: > 0 } or { ClickUrls.Count: > 0 })
            {
                run.OnCreative(frame.Html, frame.Url.AbsoluteUri);
            }
            else if (next.Depth < MaxDepth)
            {
                FramesIn(frame).ForEach(url => waiting.Enqueue((url, frame.Url, next.Depth + 1)));
            }
        }

        List<Uri> FramesIn(Document document) => [.. FrameUrls(document).Where(url => IsAdFrame(url, page.Url)).Take(MaxFrames)];

        async Task<Document?> TryFetchFrameAsync(Uri frameUrl, Uri parent)
        {
            try
            {
                return await FetchAsync(frameUrl, parent, target, url => IsAdFrame(url, page.Url), limit.Token);
            }
            catch (Exception failure) when (!limit.IsCancellationRequested
                && failure is HttpRequestException or IOException or InvalidDataException or InvalidOperationException or OperationCanceledException)
            {
                setup.Log.Debug(failure, "An ad frame from {Host} did not load", frameUrl.Host);
                return null;
            }
        }
    }

    public void Dispose() => _client.Dispose();

    private static IEnumerable<Uri> FrameUrls(Document document)
    {
        // Without a limit, markup nested thousands deep overflows the parser's stack.
        var html = new HtmlDocument { OptionMaxNestedChildNodes = 500 };
        html.LoadHtml(document.Html);
        return html.DocumentNode.Descendants("iframe")
            .Select(frame => HtmlEntity.DeEntitize(frame.GetAttributeValue("src", frame.GetAttributeValue("data-src", ""))))
            .Select(source => source.Length > 0 && Uri.TryCreate(document.Url, source, out var url) ? url : null)
            .OfType<Uri>();
    }

    private bool IsAdFrame(Uri url, Uri page)
    {
        var knowledge = setup.Knowledge();
        return url.Scheme is "http" or "https"
            && knowledge.IsAd(url.AbsoluteUri, page.AbsoluteUri, RequestType.Subdocument)
            && setup.MayVisitHost(url.IdnHost)
            && !ClickWord().IsMatch(url.AbsolutePath)
            && (knowledge.ReadClick(url.AbsoluteUri) is not { } leadsTo || leadsTo.Domain == knowledge.SiteOf(url.IdnHost));
    }

    /// <summary>Null when the reply is no HTML, or when the URL or a redirect from it is not allowed.</summary>
    private async Task<Document?> FetchAsync(Uri url, Uri? parent, RevisitTarget target, Func<Uri, bool> allowed, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(FetchLimit);
        for (var redirects = 0; redirects <= MaxRedirects && allowed(url); redirects++)
        {
            using var request = Request(url, parent, target);
            using var response = await _client.SendAsync(request, limit.Token);
            if ((int)response.StatusCode is >= 300 and < 400 && response.Headers.Location is { } location)
            {
                url = new Uri(url, location);
                continue;
            }

            return response.IsSuccessStatusCode && response.Content.Headers.ContentType?.MediaType?.ToLowerInvariant() is "text/html" or "application/xhtml+xml"
                ? new Document(url, await ReadAsync(response.Content, limit.Token))
                : null;
        }

        return null;
    }

    private static HttpRequestMessage Request(Uri url, Uri? parent, RevisitTarget target)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, url) { Headers = { Referrer = parent is null ? null : new Uri(parent, "/") } };
        (string Name, string? Value)[] headers =
        [
            ("User-Agent", BrowserSwitches.HeaderValue(target.UserAgent)),
            ("Accept", "text/html,application/xhtml+xml"),
            ("Accept-Encoding", "gzip, br"),
            ("Accept-Language", BrowserSwitches.HeaderValue(target.AcceptLanguage)),
        ];
        foreach (var (name, value) in headers.Where(header => header.Value is not null))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return request;
    }

    /// <summary>The first <see cref="MaxBytes"/> of the decompressed body.</summary>
    private static async Task<string> ReadAsync(HttpContent content, CancellationToken cancellation)
    {
        var raw = await content.ReadAsStreamAsync(cancellation);
        await using var body = content.Headers.ContentEncoding.FirstOrDefault()?.ToLowerInvariant() switch
        {
            "gzip" => new GZipStream(raw, CompressionMode.Decompress),
            "br" => new BrotliStream(raw, CompressionMode.Decompress),
            _ => raw,
        };
        using var buffer = System.Buffers.MemoryPool<byte>.Shared.Rent(MaxBytes);
        var length = await body.ReadAtLeastAsync(buffer.Memory[..MaxBytes], MaxBytes, throwOnEndOfStream: false, cancellation);
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(content.Headers.ContentType?.CharSet?.Trim('"') ?? "") ?? Encoding.UTF8;
        return encoding.GetString(buffer.Memory.Span[..length]);
    }

    [GeneratedRegex("click|clk|clck|redir|/jump/", RegexOptions.IgnoreCase)]
    private static partial Regex ClickWord();

    private sealed record Document(Uri Url, string Html);
}
