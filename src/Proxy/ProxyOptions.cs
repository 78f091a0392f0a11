using Serilog;
using Serilog.Core;

namespace MyAdChoices.Proxy;

public sealed record ProxyOptions
{
    /// <summary>On 127.0.0.1. 0 takes any free port.</summary>
    public int Port { get; init; }

    /// <summary>The descriptor of a socket that already listens on <see cref="Port"/>, as systemd passes one.</summary>
    public int? InheritedSocket { get; init; }

    public required CertificateAuthority Authority { get; init; }

    public required Upstream Upstream { get; init; }

    public required TunnelList Tunnels { get; init; }

    public required PageAddition Addition { get; init; }

    public AddressPolicy AddressPolicy { get; init; }

    /// <summary>Whether a host that cannot work through interception is added to <see cref="Tunnels"/>.</summary>
    public bool LearnTunnels { get; init; } = true;

    public TimeProvider Time { get; init; } = TimeProvider.System;

    public ILogger Log { get; init; } = Logger.None;

    /// <summary>How long a client may stall. Tests shorten it.</summary>
    internal TimeSpan ClientStep { get; init; } = Limits.ClientStep;

    /// <summary>How many clients may be connected. Tests lower it.</summary>
    internal int Connections { get; init; } = Limits.Connections;
}
