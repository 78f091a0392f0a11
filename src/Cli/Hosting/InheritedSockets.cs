using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Cli.Hosting;

/// <summary>The descriptors of the listening sockets that systemd has passed to this process; null for a port that it has not opened.</summary>
internal sealed record InheritedSockets(int? Proxy = null, int? Dashboard = null)
{
    private const int FirstDescriptor = 3;

    public static InheritedSockets Take(int proxyPort, int dashboardPort)
    {
        var inherited = new InheritedSockets();
        var count = Number("LISTEN_PID") == Environment.ProcessId ? Number("LISTEN_FDS") : 0;
        foreach (var descriptor in Enumerable.Range(FirstDescriptor, count))
        {
            using var socket = new Socket(new SafeSocketHandle(descriptor, ownsHandle: false));
            if (socket.LocalEndPoint is IPEndPoint local && local.Address.Equals(IPAddress.Loopback)
                && (local.Port == proxyPort || local.Port == dashboardPort))
            {
                inherited = local.Port == proxyPort ? inherited with { Proxy = descriptor } : inherited with { Dashboard = descriptor };
            }
            else
            {
                // The settings have changed since the unit was written. Left listening, the old port would keep browsers waiting for ever.
                socket.Shutdown(SocketShutdown.Both);
            }
        }

        return inherited;
    }

    private static int Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
