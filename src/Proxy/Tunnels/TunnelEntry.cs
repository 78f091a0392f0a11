namespace MyAdChoices.Proxy;

public enum TunnelOrigin
{
    Bundled,
    Person,
    Learned,
}

/// <summary>Why connections to a host are relayed unread.</summary>
/// <param name="Pattern">A name with all its subdomains; for a learned entry, that host alone.</param>
/// <param name="Reason">In plain words.</param>
/// <param name="Expires">Only a learned entry expires.</param>
public sealed record TunnelEntry(string Pattern, TunnelOrigin Origin, string Reason, DateTimeOffset? Expires = null);
