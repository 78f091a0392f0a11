namespace MyAdChoices.Engine.Web;

/// <summary>The page or frame that a message came from. Only its origin and its browser cannot be forged.</summary>
/// <param name="PageId">The random id of the top-level document.</param>
/// <param name="PageAddress">The top-level page, as far as the sender knows it.</param>
/// <param name="Origin">The browser's <c>Origin</c> header.</param>
internal sealed record Sender(string? PageId, bool IsTop, string Url, Uri Address, Uri PageAddress, string Origin, BrowserIdentity Browser)
{
    public bool IsAtItsAddress => Url.StartsWith(Origin + "/", StringComparison.Ordinal);

    public bool IsPage => IsTop && PageId is not null && IsAtItsAddress;

    /// <summary>Null for the page itself.</summary>
    public Uri? Frame => IsTop ? null : Address;
}
