namespace MyAdChoices.Proxy;

/// <summary>Which addresses a connection may reach. The product's own ports are refused under both.</summary>
public enum AddressPolicy
{
    Any,

    /// <summary>No loopback, private, link-local or otherwise special address, unless the host map names it.</summary>
    PublicOnly,
}
