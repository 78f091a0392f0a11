using MyAdChoices.Ads;
using MyAdChoices.Ocr;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.Pictures;

/// <summary>
/// Reads the pictures that an ad names, from the copy made as each passed the proxy or else by fetching it.
/// What is fetched follows from the page's own site and addresses alone, so it tells the page nothing.
/// </summary>
internal sealed class AdPictures : IDisposable
{
    public const int MaxPerAd = 4;

    /// <summary>A page can report an ad a moment before its browser asks for the picture.</summary>
    public static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(200);

    private const int MaxUrlLength = 4096;

    private readonly PictureReader _reader;
    private readonly PictureCopies _copies;
    private readonly PassingPictures _passing;
    private readonly PictureFetcher _fetcher;
    private readonly TimeProvider _time;

    /// <summary>Bounds the pictures that are held decompressed or being fetched.</summary>
    private readonly Turns _turns;
    private readonly Lock _gate = new();

    /// <param name="handler">Must refuse private addresses, and neither keep cookies nor follow redirects.</param>
    public AdPictures(PictureReader reader, HttpMessageHandler handler, Func<AdKnowledge> knowledge, TimeProvider time)
    {
        (_reader, _time) = (reader, time);
        _copies = new PictureCopies(time);
        _passing = new PassingPictures(_copies);
        _fetcher = new PictureFetcher(handler, knowledge, time);
        _turns = new Turns(places: 9, placesPerSite: 3, time);
    }

    /// <summary>For the forwarding path: copies the reply to an image request of a page on this site.</summary>
    public IResponseReader? ReaderFor(string url, string pageSite) =>
        AddressOf(url) is { } address ? _passing.ReaderFor(KeyOf(address), pageSite) : null;

    /// <summary>The words of all the pictures. It has a failure only when none of them could be read.</summary>
    /// <param name="urls">Web or data: addresses, the most telling first.</param>
    public async Task<PictureReading> ReadAsync(IReadOnlyList<string> urls, string pageSite, string? userAgent)
    {
        var readings = await Task.WhenAll(urls.Distinct().Take(MaxPerAd).Select(url => ReadAsync(url, pageSite, userAgent)));
        var words = string.Join(' ', readings.Select(reading => reading.Words).Where(words => words != "").Distinct());
        return readings.Length > 0 && readings.All(reading => reading.Failure is not null)
            ? readings[0]
            : new PictureReading(words[..Math.Min(words.Length, PictureLimits.MaxLength)]);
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
    }

    private static Uri? AddressOf(string url) =>
        url.Length <= MaxUrlLength && Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address : null;

    private static string KeyOf(Uri address) => address.GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped);

    private async Task<PictureReading> ReadAsync(string url, string site, string? userAgent)
    {
        if (DataUrl.IsOne(url))
        {
            return await ReadInTurnAsync(site, () => Task.FromResult(new Arrival(() => DataUrl.Decode(url))));
        }

        for (var redirects = 0; redirects <= PictureFetcher.MaxRedirects && AddressOf(url) is { } address; redirects++)
        {
            var arrival = await PassedAsync(site, KeyOf(address));
            if (arrival.MovedTo is null)
            {
                return await ReadInTurnAsync(site, () => arrival.IsEmpty ? FetchOnceAsync(address, site, userAgent) : Task.FromResult(arrival));
            }

            url = arrival.MovedTo;
        }

        return PictureReading.Failed(PictureFailure.NotFetched);
    }

    private async Task<Arrival> PassedAsync(string site, string key)
    {
        if (_copies.Find(site, key) is null)
        {
            await Task.Delay(HeadStart, _time);
        }

        try
        {
            return _copies.Find(site, key) is { } coming ? await coming.WaitAsync(PictureFetcher.Patience, _time) : new Arrival();
        }
        catch (TimeoutException)
        {
            return new Arrival(Failure: PictureFailure.Unreachable);
        }
    }

    /// <summary>What is fetched joins the site's copies, so other ads with the same picture share the one request.</summary>
    private async Task<Arrival> FetchOnceAsync(Uri address, string site, string? userAgent)
    {
        var key = "fetched " + KeyOf(address);
        Task<Arrival>? earlier;
        Action<Arrival>? arrived = null;
        lock (_gate)
        {
            earlier = _copies.Find(site, key);
            if (earlier is null or { IsCompleted: true, Result.Failure: PictureFailure.TooManyAsked })
            {
                arrived = _copies.Expect(site, key);
            }
        }

        if (arrived is null)
        {
            return await earlier!;
        }

        var arrival = new Arrival(Failure: PictureFailure.Unreachable);
        try
        {
            return arrival = await _fetcher.FetchAsync(address, site, userAgent);
        }
        finally
        {
            arrived(arrival);
        }
    }

    private async Task<PictureReading> ReadInTurnAsync(string site, Func<Task<Arrival>> obtain)
    {
        using var turn = await _turns.TakeAsync(site);
        var arrival = turn is null ? new Arrival(Failure: PictureFailure.TooManyAsked) : await obtain();
        return arrival.File is { } file
            ? await _reader.ReadAsync(file(), site)
            : PictureReading.Failed(arrival.Failure ?? PictureFailure.Unreachable);
    }
}
