using MyAdChoices.Ads;
using MyAdChoices.Engine.Work;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>Fetches a picture that the browser had in its cache: no query, cookie or referrer, and nothing that counts a view or a click.</summary>
internal sealed class PictureFetcher(HttpMessageHandler handler, Func<AdKnowledge> knowledge, TimeProvider time) : IDisposable
{
    public const int MaxRedirects = 3;
    public const int Burst = 60;

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly HttpMessageInvoker _client = new(handler);

    private readonly Turns _turns = new(places: 12, placesPerSite: 4, time);

    // A limit for each server would let one site see how much of it another had used.
    private volatile RateLimit _perLane = NewLimit(time);

    public async Task<Arrival> FetchAsync(Uri address, PictureAsker asker)
    {
        using var turn = await _turns.TakeAsync(asker.Lane);
        using var deadline = new CancellationTokenSource(Patience, time);
        try
        {
            for (var redirects = 0; redirects <= MaxRedirects; redirects++)
            {
                if (!knowledge().IsPlainPicture(address.AbsoluteUri))
                {
                    return new Arrival(Failure: PictureFailure.NotFetched);
                }

                if (turn is null || !_perLane.Allows(asker.Lane))
                {
                    return new Arrival(Failure: PictureFailure.TooManyAsked);
                }

                using var request = RequestFor(address, asker.UserAgent);
                using var response = await _client.SendAsync(request, deadline.Token);
                if ((int)response.StatusCode is < 300 or > 399 || response.Headers.Location is not { } next)
                {
                    return await ReadAsync(response, deadline.Token);
                }

                address = new Uri(address, next);
            }
        }
        catch (Exception failure) when (failure is OperationCanceledException or HttpRequestException or IOException
            or InvalidDataException or InvalidOperationException or UriFormatException)
        {
            // As unreachable as one that redirects without end.
        }

        return new Arrival(Failure: PictureFailure.Unreachable);
    }

    public void Forget()
    {
        _perLane = NewLimit(time);
        _turns.Forget();
    }

    public void Dispose() => _client.Dispose();

    private static RateLimit NewLimit(TimeProvider time) => new(Burst, perSecond: 1, time);

    private static HttpRequestMessage RequestFor(Uri address, string? userAgent)
    {
        var bare = address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
        var request = new HttpRequestMessage(HttpMethod.Get, bare) { Version = System.Net.HttpVersion.Version20 };
        request.Headers.TryAddWithoutValidation("Accept", "image/webp,image/png,image/jpeg,image/gif");
        if (!string.IsNullOrEmpty(userAgent))
        {
            request.Headers.TryAddWithoutValidation("User-Agent", userAgent);
        }

        return request;
    }

    private static async Task<Arrival> ReadAsync(HttpResponseMessage response, CancellationToken deadline)
    {
        if (!response.IsSuccessStatusCode)
        {
            return new Arrival(Failure: PictureFailure.Unreachable);
        }

        try
        {
            await response.Content.LoadIntoBufferAsync(PictureLimits.MaxBytes, deadline);
        }
        catch (HttpRequestException failure) when (failure.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            return new Arrival(Failure: PictureFailure.TooManyBytes);
        }

        var file = await response.Content.ReadAsByteArrayAsync(deadline);
        return new Arrival(() => file, Size: file.Length);
    }
}
