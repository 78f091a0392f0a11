using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using static MyAdChoices.Ads.JsonFields;

namespace MyAdChoices.Ads;

/// <summary>One request of a recording. <paramref name="Body"/> is kept only where it may hold ads.</summary>
internal sealed record HarEntry(string Url, RequestType Type, int Status, string? Body)
{
    public DateTimeOffset Start { get; init; }

    public string? Referer { get; init; }

    public string? Origin { get; init; }

    public string? FetchSite { get; init; }

    public bool IsPrefetch { get; init; }
}

/// <summary>Reads HTTP Archive files as Chrome, Firefox and test tools write them, plain or gzip.</summary>
internal static class HarFile
{
    public const int MaxBytes = 512 * 1024 * 1024;

    /// <summary>In the order the requests started.</summary>
    public static List<HarEntry> Read(string path)
    {
        using var json = Parse(ReadBytes(path), path);
        var entries = Field(Field(json.RootElement, "log"), "entries");
        if (entries.ValueKind != JsonValueKind.Array)
        {
            throw new InvalidDataException($"{path} is JSON but not a HAR file: it has no \"log.entries\". Save one from the browser's Network panel.");
        }

        var read = new List<HarEntry>();
        var loadedPages = new HashSet<string>();
        foreach (var entry in entries.EnumerateArray().OrderBy(StartOf))
        {
            if (TextOf(Field(Field(entry, "request"), "url")) is { } url && url.StartsWith("http", StringComparison.OrdinalIgnoreCase)
                && Hosts.Of(url).Length > 0)
            {
                read.Add(ToEntry(entry, url, loadedPages));
            }
        }

        return read;
    }

    private static HarEntry ToEntry(JsonElement entry, string url, HashSet<string> loadedPages)
    {
        var (request, response) = (Field(entry, "request"), Field(entry, "response"));
        var status = StatusOf(Field(response, "status"));
        var destination = Header(request, "Sec-Fetch-Dest");
        var type = destination is null && RequestTypes.FromName(TextOf(Field(entry, "_resourceType"))) is { } named
            ? named
            : RequestTypes.FromFetchDest(destination, Header(request, "Accept"));

        // Without Sec-Fetch-Dest a frame looks like a page, but only the first document of a recorded page can be the page.
        var page = TextOf(Field(entry, "pageref")) ?? "";
        if (type == RequestType.Document && destination is null && loadedPages.Contains(page))
        {
            type = RequestType.Subdocument;
        }
        else if (type == RequestType.Document && status is < 300 or 304)
        {
            loadedPages.Add(page);
        }

        var body = type == RequestType.Subdocument || AdKnowledge.Starter.MayOfferAds(url, null) ? BodyOf(Field(response, "content")) : null;
        return new HarEntry(url, type, status, body)
        {
            Start = StartOf(entry),
            Referer = Header(request, "Referer"),
            Origin = Header(request, "Origin"),
            FetchSite = Header(request, "Sec-Fetch-Site"),
            IsPrefetch = Header(request, "Sec-Purpose") is not null,
        };
    }

    /// <summary>A recording that went through a script may have "200" or 200.0.</summary>
    private static int StatusOf(JsonElement status) =>
        int.TryParse(status.ValueKind == JsonValueKind.Number ? status.GetRawText() : TextOf(status), NumberStyles.Float, CultureInfo.InvariantCulture, out var code)
            ? code : 0;

    private static DateTimeOffset StartOf(JsonElement entry) =>
        DateTimeOffset.TryParse(TextOf(Field(entry, "startedDateTime")), CultureInfo.InvariantCulture, out var start)
            ? start : DateTimeOffset.MaxValue;

    private static string? Header(JsonElement request, string name) =>
        ChildrenOf(Field(request, "headers")).Where(header => name.Equals(TextOf(Field(header, "name")), StringComparison.OrdinalIgnoreCase))
            .Select(header => TextOf(Field(header, "value"))).FirstOrDefault(value => !string.IsNullOrEmpty(value));

    private static string? BodyOf(JsonElement content)
    {
        var text = Field(content, "text");
        return TextOf(Field(content, "encoding")) != "base64" ? TextOf(text)
            : text.ValueKind == JsonValueKind.String && text.TryGetBytesFromBase64(out var bytes) ? Encoding.UTF8.GetString(bytes)
            : null;
    }

    private static ReadOnlyMemory<byte> ReadBytes(string path)
    {
        if (!File.Exists(path))
        {
            throw new FileNotFoundException($"{path} {(Directory.Exists(path) ? "is a folder" : "does not exist")}. Give the path of a HAR file.");
        }

        using var file = File.OpenRead(path);
        var bytes = ReadAll(file, path);
        if (bytes is [0x1F, 0x8B, ..])
        {
            bytes = Unpack(bytes, path);
        }

        return bytes is [(byte)'{', not 0, .., (byte)'}' or (byte)'\n'] && Utf8.IsValid(bytes)
            ? bytes : Encoding.UTF8.GetBytes(SavedText.Decode(bytes));
    }

    private static ArraySegment<byte> ReadAll(Stream stream, string path)
    {
        var length = stream.CanSeek ? stream.Length : 0;
        using var content = new MemoryStream(length <= MaxBytes ? (int)length : throw TooLarge(path));
        var buffer = new byte[64 * 1024];
        for (int count; (count = ReadSome(stream, buffer, path)) > 0;)
        {
            content.Write(buffer, 0, content.Length + count <= MaxBytes ? count : throw TooLarge(path));
        }

        return new ArraySegment<byte>(content.GetBuffer(), 0, (int)content.Length);
    }

    private static int ReadSome(Stream stream, byte[] buffer, string path)
    {
        try
        {
            return stream.Read(buffer);
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException($"{path} is cut short or damaged: it cannot be unpacked. Save the recording again.", failure);
        }
    }

    // Counted first, so that a file which unpacks to gigabytes is refused without taking any memory.
    private static ArraySegment<byte> Unpack(ArraySegment<byte> packed, string path)
    {
        using var counted = Open();
        var (length, buffer) = (0, new byte[64 * 1024]);
        for (int count; (count = ReadSome(counted, buffer, path)) > 0;)
        {
            length += length + count <= MaxBytes ? count : throw TooLarge(path);
        }

        using var gzip = Open();
        var bytes = new byte[length];
        gzip.ReadExactly(bytes);
        return bytes;

        GZipStream Open() => new(new MemoryStream(packed.Array!, 0, packed.Count), CompressionMode.Decompress);
    }

    private static InvalidDataException TooLarge(string path) =>
        new($"{path} is larger than the limit of {MaxBytes >> 20} MB. Record fewer pages at a time.");

    private static JsonDocument Parse(ReadOnlyMemory<byte> bytes, string path)
    {
        // Chrome nests one level for each step of a script's call chain.
        const int MaxDepth = 1024;
        try
        {
            return JsonDocument.Parse(bytes, new JsonDocumentOptions { MaxDepth = MaxDepth });
        }
        catch (JsonException failure)
        {
            var cause = bytes.Span.Trim(" \r\n\t"u8).IsEmpty ? "is empty"
                : IsValidSoFar(bytes.Span, MaxDepth) ? $"is cut short: its JSON stops unfinished after {bytes.Length:N0} bytes"
                : $"is not a HAR file: it is not valid JSON at line {failure.LineNumber + 1}";
            throw new InvalidDataException($"{path} {cause}. Save the recording again from the browser's Network panel.", failure);
        }
    }

    private static bool IsValidSoFar(ReadOnlySpan<byte> bytes, int maxDepth)
    {
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, new JsonReaderState(new JsonReaderOptions { MaxDepth = maxDepth }));
        try
        {
            while (reader.Read())
            {
            }

            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
