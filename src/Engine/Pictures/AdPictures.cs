using Microsoft.AspNetCore.Http;
using MyAdChoices.Ads;
using MyAdChoices.Ocr;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Pictures;

/// <summary>The page on whose behalf pictures are read.</summary>
/// <param name="Site">Whose copies are used.</param>
/// <param name="Lane">Whose turns and allowance of fetches are used. A page must not be able to choose it.</param>
internal sealed record PictureAsker(string Site, string Lane, string? UserAgent);

/// <summary>The reading of one ad's pictures, in its two stages.</summary>
/// <param name="Arrived">Completes when no server is waited for any more, and what is left is the service's own work.</param>
/// <param name="Reading">The words of all the pictures. It has a failure only when none of them could be read.</param>
internal sealed record PictureWork(Task Arrived, Task<PictureReading> Reading);

/// <summary>
/// Reads the pictures that an ad names, from the copy made as each passed the proxy or else by fetching it.
/// What is fetched follows from the page's own requests and addresses alone, so it tells the page nothing.
/// </summary>
internal sealed class AdPictures : IDisposable
{
    public const int MaxPerAd = 4;

    /// <summary>Most of the web's large pictures are no ads. One that is gets fetched.</summary>
    public const int MaxBytesFromOtherHosts = 512 * 1024;

    /// <summary>A page can report an ad a moment before its browser asks for the picture.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(200);

    /// <summary>How long an ad's other pictures are waited for, once its first has come.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.5);

    private const int MaxUrlLength = 4096;

    private readonly PictureReader _reader;
    private readonly Func<AdKnowledge> _knowledge;
    private readonly TimeProvider _time;
    private readonly PictureCopies _copies;
    private readonly PassingPictures _passing;
    private readonly PictureFetcher _fetcher;

    /// <summary>Bounds the files that are held, decompressed, for the reader.</summary>
    private readonly Turns _turns;

    /// <param name="handler">Must refuse private addresses, and neither keep cookies nor follow redirects.</param>
    public AdPictures(PictureReader reader, HttpMessageHandler handler, Func<AdKnowledge> knowledge, TimeProvider time)
    {
        (_reader, _knowledge, _time) = (reader, knowledge, time);
        _copies = new PictureCopies(time);
        _passing = new PassingPictures(_copies);
        _fetcher = new PictureFetcher(handler, knowledge, time);
        _turns = new Turns(places: 8, placesPerSite: 2, time);
    }

    /// <summary>Finds a picture that has arrived. Work that waits its turn holds no file, so the copies' limit is the only one.</summary>
    private delegate Task<Arrival> Source();

    /// <summary>For the forwarding path: copies the reply if a page on this site is asking for an image.</summary>
    public IResponseReader? ReaderFor(ProxyRequest request, string pageSite)
    {
        var isImage = request.Headers["Sec-Fetch-Dest"] == "image" || request.Headers.Accept.ToString().StartsWith("image/", StringComparison.Ordinal);
        if (!isImage || !HttpMethods.IsGet(request.Method) || AddressOf(request.Url) is not { } address)
        {
            return null;
        }

        return _passing.ReaderFor(KeyOf(address), pageSite, _knowledge().IsAdHost(request.Host) ? PictureLimits.MaxBytes : MaxBytesFromOtherHosts);
    }

    /// <param name="urls">Web or data: addresses, the most telling first.</param>
    public PictureWork Read(IReadOnlyList<string> urls, PictureAsker asker)
    {
        var arrived = AwaitAllAsync([.. urls.Distinct().Take(MaxPerAd).Select(url => ObtainAsync(url, asker))]);
        return new PictureWork(arrived, ReadAsync(arrived, asker.Lane));
    }

    /// <param name="site">Null for all.</param>
    public void Forget(string? site)
    {
        _copies.Forget(site);
        _fetcher.Forget();
        _turns.Forget();
        _reader.Forget();
    }

    public void Dispose()
    {
        _copies.Dispose();
        _fetcher.Dispose();
        _reader.Dispose();
    }

    private static Uri? AddressOf(string url) =>
        url.Length <= MaxUrlLength && Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address : null;

    private static string KeyOf(Uri address) => address.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);

    private static Source Failed(PictureFailure failure) => () => Task.FromResult(new Arrival(Failure: failure));

    private async Task<List<Source>> AwaitAllAsync(List<Task<Source>> pictures)
    {
        await Task.WhenAll(pictures.Take(1));
        await ((Task)Task.WhenAll(pictures)).WaitAsync(Grace, _time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return [.. pictures.Where(picture => picture.IsCompletedSuccessfully).Select(picture => picture.Result)];
    }

    private async Task<Source> ObtainAsync(string url, PictureAsker asker)
    {
        if (DataUrl.IsOne(url))
        {
            return () => Task.FromResult(new Arrival(() => DataUrl.Decode(url)));
        }

        for (var redirects = 0; redirects <= PictureFetcher.MaxRedirects && AddressOf(url) is { } address; redirects++)
        {
            if (_copies.Find(asker.Site, KeyOf(address)) is null)
            {
                await Task.Delay(HeadStart, _time);
            }

            var arrival = await CopyOrFetchAsync(address, asker);
            if (arrival.MovedTo is null)
            {
                // By its turn, the copy may have been pushed out by the site's later pictures.
                return arrival.Failure is { } failure ? Failed(failure) : () => CopyOrFetchAsync(address, asker);
            }

            url = arrival.MovedTo;
        }

        return Failed(PictureFailure.NotFetched);
    }

    // What is fetched joins the site's copies, so that other ads with the same picture share the one request.
    private async Task<Arrival> CopyOrFetchAsync(Uri address, PictureAsker asker) =>
        await CopyAsync(asker.Site, KeyOf(address)) is { IsEmpty: false } copy
            ? copy
            : await _copies.FindOrFetch(asker.Site, $"fetched {KeyOf(address)}", () => _fetcher.FetchAsync(address, asker));

    private async Task<Arrival> CopyAsync(string site, string key)
    {
        try
        {
            return _copies.Find(site, key) is { } coming ? await coming.WaitAsync(PictureFetcher.Patience, _time) : new Arrival();
        }
        catch (TimeoutException)
        {
            return new Arrival(Failure: PictureFailure.Unreachable);
        }
    }

    private async Task<PictureReading> ReadAsync(Task<List<Source>> arrived, string lane)
    {
        var readings = await Task.WhenAll((await arrived).Select(source => ReadInTurnAsync(source, lane)));
        var words = string.Join(' ', readings.Select(reading => reading.Words).Where(words => words != "").Distinct());
        return readings.Length > 0 && readings.All(reading => reading.Failure is not null)
            ? readings[0]
            : new PictureReading(words[..Math.Min(words.Length, PictureLimits.MaxLength)]);
    }

    private async Task<PictureReading> ReadInTurnAsync(Source source, string lane)
    {
        using var turn = await _turns.TakeAsync(lane);
        var arrival = turn is null ? new Arrival() : await source();
        return arrival.File is { } file
            ? await _reader.ReadAsync(file(), lane)
            : PictureReading.Failed(arrival.Failure ?? PictureFailure.TooManyAsked);
    }
}
