using System.Text.Json;
using System.Text.Json.Serialization;
using MyAdChoices.Engine.Visits;

namespace MyAdChoices.Engine.Sightings;

/// <summary>One message from the in-page script. Any page can forge one, so nothing in it is trusted.</summary>
internal sealed record Report
{
    public const int MaxBytes = 2 * 1024 * 1024;

    private const int MaxUrls = 100;
    private const int MaxUrlLength = 16 * 1024;
    private const int MaxTokens = 2000;
    private const int MaxHosts = 500;

    /// <summary>The random id of the top-level document.</summary>
    public string? Page { get; init; }

    public bool Top { get; init; }

    public string Url { get; init; } = "";

    public string? TopUrl { get; init; }

    public bool Hello { get; init; }

    public bool Navigated { get; init; }

    public bool Left { get; init; }

    public IReadOnlyList<string> Links { get; init; } = [];

    public IReadOnlyList<string> Frames { get; init; } = [];

    public IReadOnlyList<string> Tokens { get; init; } = [];

    public IReadOnlyList<string> Hosts { get; init; } = [];

    public PageDescription? Description { get; init; }

    public Sighting? Sighting { get; init; }

    public string? Withdraw { get; init; }

    [JsonIgnore]
    public Uri Address { get; private init; } = null!;

    /// <summary>The top-level page, as far as the reporting document knows it.</summary>
    [JsonIgnore]
    public Uri PageAddress { get; private init; } = null!;

    /// <summary>The browser's <c>Origin</c> header, which a page cannot forge.</summary>
    [JsonIgnore]
    public string Origin { get; private init; } = "";

    [JsonIgnore]
    public BrowserIdentity Browser { get; private init; }

    [JsonIgnore]
    public bool IsFromItsAddress { get; private init; }

    [JsonIgnore]
    public bool IsFromPage => Top && Page is not null && IsFromItsAddress;

    /// <summary>Null when it is malformed or over a limit.</summary>
    public static Report? Parse(ReadOnlySpan<byte> json, string origin, BrowserIdentity browser)
    {
        Report? report;
        try
        {
            report = JsonSerializer.Deserialize(json, ReportJson.Default.Report);
        }
        catch (JsonException)
        {
            return null;
        }

        if (report is null || WebAddress(report.Url) is not { } address)
        {
            return null;
        }

        // The generated reader leaves what is absent null, whatever the initialisers say.
        report = report with
        {
            Links = report.Links ?? [],
            Frames = report.Frames ?? [],
            Tokens = report.Tokens ?? [],
            Hosts = [.. (report.Hosts ?? []).Where(host => host is { Length: <= 253 } && Uri.CheckHostName(host) != UriHostNameType.Unknown).Take(MaxHosts)],
            Address = address,
            PageAddress = (report.Top ? null : WebAddress(report.TopUrl)) ?? address,
            Origin = origin,
            Browser = browser,
            IsFromItsAddress = report.Url.StartsWith(origin + "/", StringComparison.Ordinal),
        };
        return report.IsWithinLimits() ? report : null;
    }

    public static Uri? WebAddress(string? url) =>
        url is { Length: <= MaxUrlLength } && Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https" ? address : null;

    public static bool IsId(string? text) => text is { Length: 32 } && text.All(char.IsAsciiHexDigitLower);

    public static bool Fit(IReadOnlyList<string>? texts, int count, int length) => texts is not null && texts.Count <= count && texts.All(text => text?.Length <= length);

    private bool IsWithinLimits() =>
        (Page is null || IsId(Page))
        && Fit(Links, MaxUrls, MaxUrlLength) && Fit(Frames, MaxUrls, MaxUrlLength) && Fit(Tokens, MaxTokens, 100)
        && (Description is null || (Description.Title?.Length <= 1000 && Description.Text?.Length <= 8000))
        && (Sighting is null || Sighting.IsWithinLimits(MaxUrlLength));
}

internal sealed record PageDescription(string Title, string Text);

/// <summary>An ad as the script found it. The same id comes again when more of the ad has loaded.</summary>
/// <param name="InnerFrame">The address of the frame that the ad is, or holds.</param>
internal sealed record Sighting(string Id, IReadOnlyList<string> Clicks, string Html, string Text, string? InnerFrame)
{
    private const int MaxPictures = 4;
    private const int MaxPictureLength = 300_000;

    /// <summary>The addresses of its pictures, largest first: http, https or data. Like all else here, a page can make them up.</summary>
    public IReadOnlyList<string> Pictures { get => field ?? []; init; }

    /// <summary>The site itself calls this item sponsored, and so is its selector.</summary>
    public bool SiteLabelled { get; init; }

    public bool IsWithinLimits(int maxUrlLength) =>
        Report.IsId(Id) && Report.Fit(Clicks, 20, maxUrlLength) && Html?.Length <= 250_000 && Text?.Length <= 2000
        && Report.Fit(Pictures, MaxPictures, MaxPictureLength);
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, MaxDepth = 8)]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(Answer))]
internal sealed partial class ReportJson : JsonSerializerContext;
