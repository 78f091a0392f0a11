namespace MyAdChoices.Platform.Service;

/// <summary>
/// The unit by which systemd holds the service's ports open from login on, and through restarts. Connections then wait for the service.
/// Refused once, Chromium would go direct for five minutes, or for hours if it was the PAC file that it asked for.
/// </summary>
internal static class SystemdSocket
{
    public const string Unit = "myadchoices.socket";

    /// <summary>Null when a port is chosen anew at each start.</summary>
    public static string? TextFor(IReadOnlyList<int> ports) => ports.Count == 0 || ports.Contains(0) ? null : $"""
        # Written by `myadchoices service install`, which replaces any edits.
        [Unit]
        Description=MyAdChoices proxy and dashboard ports
        ConditionUser=!root

        [Socket]
        {string.Join('\n', ports.Select(port => $"ListenStream=127.0.0.1:{port}"))}

        [Install]
        WantedBy=sockets.target

        """;
}
