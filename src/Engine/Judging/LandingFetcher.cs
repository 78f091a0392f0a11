using System.Net;
using MyAdChoices.Ads;
using MyAdChoices.Engine.Web;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>A landing page, or why there is none.</summary>
internal sealed record FetchedLanding(Uri Address, LandingOutcome Outcome, byte[]? Html = null, string? ContentType = null);

/// <summary>Fetches a landing page without clicking: no query, cookie or referrer, and never from an ad or tracker host.</summary>
internal sealed class LandingFetcher(HttpMessageHandler handler, Func<AdKnowledge> knowledge, TimeProvider time) : IDisposable
{
    public const int MaxBytes = 5 * 1024 * 1024;

    private const int KeptBytes = 512 * 1024;
    private const int MaxRedirects = 5;

    private readonly HttpMessageInvoker _client = new(handler);

    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(10);

    public static Uri Bare(Uri address) => new UriBuilder(address) { UserName = "", Password = "", Query = "", Fragment = "" }.Uri;

    public async Task<FetchedLanding> FetchAsync(Uri address, BrowserIdentity browser)
    {
        using var deadline = new CancellationTokenSource(Patience, time);
        try
        {
            for (var redirects = 0; redirects <= MaxRedirects; redirects++)
            {
                address = Bare(address);
                if (address.Scheme is not ("http" or "https") || knowledge().IsAdOrTracker(address.AbsoluteUri) || knowledge().IsAdClick(address.AbsoluteUri, null))
                {
                    return new FetchedLanding(address, new(LandingState.LeftAlone));
                }

                using var request = RequestFor(address, browser);
                using var response = await _client.SendAsync(request, deadline.Token);
                if ((int)response.StatusCode is < 300 or > 399 || response.Headers.Location is not { } next)
                {
                    return await ReadAsync(address, response, deadline.Token);
                }

                address = new Uri(address, next);
            }

            return new FetchedLanding(address, new(LandingState.TooManyRedirects, MaxRedirects));
        }
        catch (OperationCanceledException)
        {
            return new FetchedLanding(address, new(LandingState.TimedOut, (int)Patience.TotalSeconds));
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or InvalidDataException or InvalidOperationException or UriFormatException)
        {
            return new FetchedLanding(address, new(LandingState.Unreachable));
        }
    }

    public void Dispose() => _client.Dispose();

    private static HttpRequestMessage RequestFor(Uri address, BrowserIdentity browser)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, address) { Version = HttpVersion.Version20 };
        request.Headers.TryAddWithoutValidation("Accept", "text/html,application/xhtml+xml;q=0.9,*/*;q=0.8");
        foreach (var (name, value) in new[] { ("User-Agent", browser.UserAgent), ("Accept-Language", browser.AcceptLanguage) })
        {
            if (!string.IsNullOrEmpty(value))
            {
                request.Headers.TryAddWithoutValidation(name, value);
            }
        }

        return request;
    }

    private static async Task<FetchedLanding> ReadAsync(Uri address, HttpResponseMessage response, CancellationToken deadline)
    {
        var contentType = response.Content.Headers.NonValidated.TryGetValues("Content-Type", out var types) ? types.ToString() : null;
        if (!response.IsSuccessStatusCode)
        {
            return new FetchedLanding(address, new(LandingState.Refused, (int)response.StatusCode));
        }

        if (contentType?.Contains("html", StringComparison.OrdinalIgnoreCase) == false)
        {
            return new FetchedLanding(address, new(LandingState.NotAPage));
        }

        await using var body = await response.Content.ReadAsStreamAsync(deadline);
        using var kept = new MemoryStream();
        var buffer = new byte[16 * 1024];
        for (int total = 0, count; (count = await body.ReadAsync(buffer, deadline)) > 0;)
        {
            kept.Write(buffer, 0, Math.Min(count, KeptBytes - (int)kept.Length));
            if ((total += count) > MaxBytes)
            {
                return new FetchedLanding(address, new(LandingState.TooLarge, MaxBytes / 1024 / 1024));
            }
        }

        return new FetchedLanding(address, new(LandingState.Read), kept.ToArray(), contentType);
    }
}
