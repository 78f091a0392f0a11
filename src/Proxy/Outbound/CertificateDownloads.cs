using System.Formats.Asn1;
using System.Security.Cryptography;

namespace MyAdChoices.Proxy;

/// <summary>A bounded cache of files that certificates point to. A download that outlasts <paramref name="wait"/> goes on for later callers.</summary>
internal sealed class CertificateDownloads<T>(int maxBytes, TimeSpan wait)
    where T : class
{
    private const int Capacity = 256;
    private static readonly TimeSpan Keep = TimeSpan.FromHours(12);
    private static readonly TimeSpan KeepFailure = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan DownloadLimit = TimeSpan.FromSeconds(30);

    private readonly BoundedCache<(Uri, string), (Task<T?> Result, DateTime Started)> _downloads = new(Capacity);

    /// <param name="scope">Separates results that <paramref name="parse"/> would judge differently.</param>
    public async Task<T?> GetAsync(HttpMessageInvoker client, Uri url, string scope, Func<byte[], T> parse, CancellationToken ct)
    {
        var now = DateTime.UtcNow;
        if (_downloads.TryGet((url, scope), out var old) && now - old.Started > (old.Result is { IsCompletedSuccessfully: true, Result: not null } ? Keep : KeepFailure))
        {
            _downloads.Remove((url, scope));
        }

        var (result, started) = _downloads.GetOrAdd((url, scope), _ => (Task.Run(() => DownloadAsync(client, url, parse), CancellationToken.None), now));
        try
        {
            return await result.WaitAsync(TimeSpan.FromTicks(Math.Clamp((started + wait - now).Ticks, 0, wait.Ticks)), ct);
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    private async Task<T?> DownloadAsync(HttpMessageInvoker client, Uri url, Func<byte[], T> parse)
    {
        try
        {
            using var limit = new CancellationTokenSource(DownloadLimit);
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            using var response = await client.SendAsync(request, limit.Token);
            await response.EnsureSuccessStatusCode().Content.LoadIntoBufferAsync(maxBytes, limit.Token);
            var bytes = await response.Content.ReadAsByteArrayAsync(limit.Token);
            return await Task.Run(() => parse(bytes));
        }
        catch (Exception failure) when (failure is HttpRequestException or IOException or OperationCanceledException or CryptographicException or AsnContentException)
        {
            return null;
        }
    }
}
