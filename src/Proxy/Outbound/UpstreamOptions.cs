namespace MyAdChoices.Proxy;

/// <summary>The <c>Upstream:</c> settings as they were written. <see cref="Upstream"/> parses them.</summary>
public sealed record UpstreamOptions(string? HostMap = null, string? TrustedCaFile = null, string? Proxy = null);
