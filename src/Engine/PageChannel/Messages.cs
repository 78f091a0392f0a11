using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>What the in-page script sends. Its <c>type</c> names the kind. Any page can forge one, so nothing in it is trusted.</summary>
internal abstract record Message
{
    /// <summary>The random id of the top-level document.</summary>
    public string? Page { get; init; }

    public bool Top { get; init; }

    public string? Url { get; init; }

    public string? TopUrl { get; init; }

    public static bool IsId(string? text) => text is { Length: 32 } && text.All(char.IsAsciiHexDigitLower);

    public virtual bool IsWithinLimits() => true;

    protected static bool Fit(IReadOnlyList<string>? texts, int count, int length) =>
        texts is null || (texts.Count <= count && texts.All(text => text?.Length <= length));
}

/// <summary>Asks which links, frames, pictures and videos are ads, and which ids and classes mark a slot.</summary>
/// <param name="Hello">The document's first question.</param>
internal sealed record QuestionMessage(bool Hello, IReadOnlyList<string>? Links, IReadOnlyList<string>? Frames, IReadOnlyList<string>? Tokens)
    : Message
{
    private const int MaxUrls = 100;
    private const int MaxTokens = 2000;

    public IReadOnlyList<string>? Pictures { get; init; }

    public IReadOnlyList<string>? Videos { get; init; }

    public override bool IsWithinLimits() =>
        new[] { Links, Frames, Pictures, Videos }.All(urls => Fit(urls, MaxUrls, WebAddress.MaxLength)) && Fit(Tokens, MaxTokens, 100);
}

internal sealed record SightingMessage(Sighting Sighting) : Message
{
    private const int MaxClicks = 20;
    private const int MaxPictures = 4;
    private const int MaxPictureLength = 300_000;

    /// <summary>It was reported before the service last started.</summary>
    public bool Repeats { get; init; }

    public override bool IsWithinLimits() =>
        Sighting is { Clicks: not null, Html.Length: <= 250_000, Text.Length: <= 2000 }
        && IsId(Sighting.Id) && Fit(Sighting.Clicks, MaxClicks, WebAddress.MaxLength) && Fit(Sighting.Pictures, MaxPictures, MaxPictureLength);
}

/// <summary>Another overlay now stands for this ad, so it must not count twice.</summary>
internal sealed record WithdrawMessage(string Withdraw) : Message
{
    public override bool IsWithinLimits() => IsId(Withdraw);
}

/// <summary>The hosts that the document has called.</summary>
internal sealed record HostsMessage(IReadOnlyList<string>? Hosts) : Message
{
    private const int MaxHosts = 500;

    public IEnumerable<string> SoundHosts() =>
        (Hosts ?? []).Where(host => host is { Length: <= 253 } && Uri.CheckHostName(host) != UriHostNameType.Unknown).Take(MaxHosts);
}

/// <summary>The page's text after its scripts have run.</summary>
internal sealed record DescriptionMessage(PageDescription Description) : Message
{
    public override bool IsWithinLimits() => Description is { Title.Length: <= 1000, Text.Length: <= 8000 };
}

internal sealed record PageDescription(string Title, string Text);

/// <summary>A move within a single-page app, or a return from the back/forward cache.</summary>
internal sealed record NavigatedMessage : Message;

internal sealed record LeftMessage : Message;
