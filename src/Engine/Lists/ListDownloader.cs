using System.Buffers.Binary;
using System.IO.Compression;
using System.Net;
using System.Text.Json;

namespace MyAdChoices.Engine.Lists;

/// <summary>Brings one list's file up to date. The file is replaced only by a download that is whole.</summary>
internal sealed class ListDownloader(string folder, HttpMessageHandler handler, TimeProvider time)
{
    public const int MaxRedirects = 3;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromMinutes(2);

    /// <summary>A list that halves overnight was cut short. One that stays halved for this long has really shrunk.</summary>
    private static readonly TimeSpan ShrinkPatience = TimeSpan.FromDays(14);

    /// <summary>When the server last confirmed or replaced the saved list.</summary>
    public DateTimeOffset? LastChecked(ListSource source) => File.Exists(PathOf(source)) ? ReadReceipt(source)?.Checked : null;

    public string PathOf(ListSource source) => Path.Combine(folder, source.FileName);

    /// <summary>Null when there is none, or when it is damaged.</summary>
    public string? ReadSaved(ListSource source)
    {
        try
        {
            return File.Exists(PathOf(source)) && SavedText.Read(PathOf(source), ListSource.MaxBytes) is var text
                && source.FaultIn(text) is null ? text : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    public async Task<ListUpdate> UpdateAsync(ListSource source, CancellationToken cancellation)
    {
        using var deadline = new CancellationTokenSource(TimeLimit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
        try
        {
            return new ListUpdate(source.Name, await DownloadAsync(source, either.Token));
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested
            && failure is HttpRequestException or IOException or InvalidDataException or UnauthorizedAccessException or OperationCanceledException)
        {
            var cause = failure switch
            {
                OperationCanceledException => "the server took too long",
                HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                    "the TLS handshake failed. If your network inspects TLS, name its CA in Upstream:TrustedCaFile",
                HttpIOException or HttpRequestException { InnerException: HttpIOException } => "the download was cut short",
                HttpRequestException { InnerException: IOException refusal } => refusal.Message.TrimEnd('.'),
                _ => failure.Message.TrimEnd('.'),
            };
            return new ListUpdate(source.Name, ListOutcome.Failed, cause);
        }
    }

    private static async Task<string> ReadTextAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        await response.Content.LoadIntoBufferAsync(ListSource.MaxBytes, cancellation);
        var bytes = await response.Content.ReadAsByteArrayAsync(cancellation);
        if (!response.Content.Headers.ContentEncoding.Contains("gzip"))
        {
            return SavedText.Decode(bytes);
        }

        // GZipStream ends quietly on a cut stream, so the length in the trailer is checked here.
        var promised = bytes.Length < 4 ? uint.MaxValue : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^4));
        var plain = new byte[promised <= ListSource.MaxBytes ? promised + 1 : 0];
        using var gzip = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        return gzip.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false) == promised
            ? SavedText.Decode(plain.AsSpan(..^1))
            : throw new InvalidDataException("the download was cut short or too large");
    }

    private async Task<ListOutcome> DownloadAsync(ListSource source, CancellationToken cancellation)
    {
        var saved = ReadSaved(source);
        var receipt = saved is null ? null : ReadReceipt(source);
        using var response = await GetAsync(source.Url, receipt?.Length == saved?.Length ? receipt : null, cancellation);
        if (response.StatusCode == HttpStatusCode.NotModified && receipt is not null)
        {
            WriteReceipt(source, receipt with { Checked = time.GetUtcNow() });
            return ListOutcome.Unchanged;
        }

        if (response.StatusCode != HttpStatusCode.OK)
        {
            throw new InvalidDataException($"the server answered with status {(int)response.StatusCode}");
        }

        var endIsKnown = response.Content.Headers.ContentLength is not null || response.Headers.TransferEncodingChunked == true
            || response.Version.Major > 1;
        var text = await ReadTextAsync(response, cancellation);
        if ((source.FaultIn(text) ?? (endIsKnown || text.EndsWith('\n') ? null : "it is cut short")) is { } fault)
        {
            throw new InvalidDataException($"the download was refused because {fault}");
        }

        var rules = source.CountRules(text);
        if (rules == 0 || (receipt is not null && rules < receipt.Rules / 2 && time.GetUtcNow() - receipt.Checked < ShrinkPatience))
        {
            throw new InvalidDataException($"the download has only {rules:N0} rules, so it is probably cut short");
        }

        Directory.CreateDirectory(folder);
        if (text != saved)
        {
            DurableFile.WriteAllText(PathOf(source), text);
        }

        WriteReceipt(source, new Receipt(response.Headers.ETag?.ToString(), response.Content.Headers.LastModified, time.GetUtcNow(), rules,
            text.Length));
        return text == saved ? ListOutcome.Unchanged : ListOutcome.Updated;
    }

    private async Task<HttpResponseMessage> GetAsync(Uri url, Receipt? receipt, CancellationToken cancellation)
    {
        using var client = new HttpMessageInvoker(handler, disposeHandler: false);
        for (var redirects = 0; ; redirects++)
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.UserAgent.ParseAdd("MyAdChoices");
            request.Headers.AcceptEncoding.ParseAdd("gzip");
            request.Headers.IfModifiedSince = receipt?.LastModified;
            request.Headers.IfNoneMatch.TryParseAdd(receipt?.ETag);
            var response = await client.SendAsync(request, cancellation);
            if ((int)response.StatusCode is not (301 or 302 or 303 or 307 or 308) || response.Headers.Location is not { } location)
            {
                return response;
            }

            response.Dispose();
            url = new Uri(url, location);
            if (redirects == MaxRedirects || url.Scheme != Uri.UriSchemeHttps)
            {
                throw new InvalidDataException("the server redirected too often, or away from HTTPS");
            }
        }
    }

    private Receipt? ReadReceipt(ListSource source)
    {
        try
        {
            return JsonSerializer.Deserialize<Receipt>(File.ReadAllBytes(PathOf(source) + ".json"));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    private void WriteReceipt(ListSource source, Receipt receipt) =>
        DurableFile.WriteAllText(PathOf(source) + ".json", JsonSerializer.Serialize(receipt));

    /// <summary>What is known of the saved copy. If its length no longer fits, the file was damaged and is fetched whole.</summary>
    private sealed record Receipt(string? ETag, DateTimeOffset? LastModified, DateTimeOffset Checked, int Rules, int Length);
}
