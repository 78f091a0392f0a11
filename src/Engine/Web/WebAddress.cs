namespace MyAdChoices.Engine.Web;

internal static class WebAddress
{
    public const int MaxLength = 16 * 1024;

    /// <summary>Null for anything but an HTTP or HTTPS address within the limit.</summary>
    public static Uri? Parse(string? url) =>
        url is { Length: <= MaxLength } && Uri.TryCreate(url, UriKind.Absolute, out var address) && address.Scheme is "http" or "https"
            ? address
            : null;
}
