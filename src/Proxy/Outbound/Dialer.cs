using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace MyAdChoices.Proxy;

/// <summary>Opens every outgoing TCP connection, after applying the host map and checking the address that it really goes to.</summary>
internal sealed class Dialer(HostMap hostMap, NameResolver names)
{
    private static readonly TimeSpan NextAddressDelay = TimeSpan.FromMilliseconds(250);
    private const int MaxAddresses = 8;

    public ConcurrentDictionary<int, bool> OwnPorts { get; } = new();

    public PublicHosts PublicHosts { get; } = new();

    public static UpstreamException OwnPortRefusal(Endpoint target) =>
        new(UpstreamFailure.OwnPort, $"{target} is a port of MyAdChoices itself, and the proxy refuses to connect to its own ports.");

    /// <param name="resolved">Without it, only what needs no resolver is recognised.</param>
    public bool IsOwnPort(Endpoint target, IPAddress[]? resolved = null) =>
        OwnPorts.ContainsKey(target.Port) && (resolved ?? LiteralAddresses(target) ?? []).Any(AddressGuard.IsThisMachine);

    public bool MapsToLocalAddress(Endpoint target) => hostMap.Find(target) is { } mapped && LocalAddresses.Spell(mapped.Name);

    public async Task<Stream> ConnectAsync(Endpoint target, AddressPolicy policy, NetworkSide side, CancellationToken ct)
    {
        RefuseOwnPort(target);
        var mapped = hostMap.Find(target);
        var destination = mapped ?? target;
        var addresses = await ResolveAsync(destination, ct);
        Check(destination, addresses, mapped is null ? policy : AddressPolicy.Any);
        var local = mapped is null ? Array.FindAll(addresses, LocalAddresses.Contain) : [];
        if ((side == NetworkSide.Internet && local.Length == addresses.Length) || (side == NetworkSide.Local && local.Length == 0))
        {
            throw OtherSide(target);
        }

        // Where a name has addresses on both sides, the one that answers decides, as it does in browsers.
        var stream = await OpenAsync(target, side == NetworkSide.Local ? local : addresses, destination.Port, ct);
        if (local.Length == 0 || !LocalAddresses.Contain(((IPEndPoint)stream.Socket.RemoteEndPoint!).Address))
        {
            PublicHosts.Add(target.Name);
        }
        else if (side == NetworkSide.Internet)
        {
            await stream.DisposeAsync();
            throw OtherSide(target);
        }

        return stream;
    }

    /// <summary>Connects to the company proxy, once <paramref name="target"/> has passed the checks that can be made from here.</summary>
    public async Task<Stream> ConnectToProxyAsync(Endpoint proxy, Endpoint target, AddressPolicy policy, CancellationToken ct)
    {
        RefuseOwnPort(target);
        if ((policy == AddressPolicy.PublicOnly || OwnPorts.ContainsKey(target.Port)) && hostMap.Find(target) is null)
        {
            try
            {
                Check(target, await ResolveAsync(target, ct), policy);
            }
            catch (UpstreamException failure) when (failure.Failure == UpstreamFailure.NameNotFound)
            {
                // Many company networks resolve outside names only at the proxy.
            }
        }

        try
        {
            // A catch-all rule in the host map is meant for origins, not for a proxy that is given by its address.
            var destination = LiteralAddresses(proxy) is null ? hostMap.Find(proxy) ?? proxy : proxy;
            var addresses = await ResolveAsync(destination, ct);
            RefuseOwnPort(destination, addresses);
            return await OpenAsync(proxy, addresses, destination.Port, ct);
        }
        catch (UpstreamException failure)
        {
            throw new UpstreamException(
                UpstreamFailure.CompanyProxy,
                failure.Failure == UpstreamFailure.OwnPort
                    ? "Upstream:Proxy points at MyAdChoices itself, which would be an endless loop."
                    : $"The upstream proxy cannot be reached. {failure.Message}");
        }
    }

    private static UpstreamException OtherSide(Endpoint target) =>
        new(UpstreamFailure.OtherSide, $"{target.Host} keeps changing between a local and a public address.");

    private void Check(Endpoint target, IPAddress[] addresses, AddressPolicy policy)
    {
        RefuseOwnPort(target, addresses);
        if (policy == AddressPolicy.PublicOnly && !addresses.All(AddressGuard.IsPublic))
        {
            throw new UpstreamException(UpstreamFailure.NotPublic, $"{target.Host} is not on the public internet.");
        }
    }

    private void RefuseOwnPort(Endpoint target, IPAddress[]? addresses = null)
    {
        if (IsOwnPort(target, addresses))
        {
            throw OwnPortRefusal(target);
        }
    }

    private static IPAddress[]? LiteralAddresses(Endpoint target) =>
        IPAddress.TryParse(target.Name, out var address) ? [address]
        : target.Name == "localhost" || target.Name.EndsWith(".localhost", StringComparison.Ordinal) ? [IPAddress.Loopback, IPAddress.IPv6Loopback]
        : null;

    private async Task<IPAddress[]> ResolveAsync(Endpoint target, CancellationToken ct)
    {
        try
        {
            // Names under .invalid never exist, so no resolver needs to hear of them.
            var addresses = LiteralAddresses(target)
                ?? (target.Name.EndsWith(".invalid", StringComparison.Ordinal) ? [] : await names.ResolveAsync(target.Host, ct));
            return addresses.Length > 0 ? addresses : throw new SocketException((int)SocketError.HostNotFound);
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException)
        {
            throw new UpstreamException(UpstreamFailure.NameNotFound, $"The name {target.Host} could not be resolved: DNS gave no address for it.", failure);
        }
    }

    // As in browsers, the address families take turns and attempts overlap, so that broken IPv6 costs a quarter of a second.
    private static async Task<NetworkStream> OpenAsync(Endpoint target, IPAddress[] addresses, int port, CancellationToken ct)
    {
        var waiting = new Queue<IPAddress>(addresses.GroupBy(address => address.AddressFamily)
            .SelectMany(family => family.Index()).OrderBy(entry => entry.Index).Select(entry => entry.Item).Take(MaxAddresses));
        var attempts = new List<Task<Socket>>();
        using var race = CancellationTokenSource.CreateLinkedTokenSource(ct);
        try
        {
            while (true)
            {
                if (waiting.TryDequeue(out var address))
                {
                    attempts.Add(OpenSocketAsync(new IPEndPoint(address, port), race.Token));
                }

                var patience = Task.Delay(waiting.Count > 0 ? NextAddressDelay : Timeout.InfiniteTimeSpan, race.Token);
                var first = await Task.WhenAny([.. attempts, patience]);
                ct.ThrowIfCancellationRequested();
                if (first is Task<Socket> attempt && attempts.Remove(attempt))
                {
                    if (attempt.IsCompletedSuccessfully)
                    {
                        return new NetworkStream(attempt.Result, ownsSocket: true);
                    }

                    if (attempts.Count + waiting.Count == 0)
                    {
                        throw UpstreamException.From(attempt.Exception?.InnerException, target);
                    }
                }
            }
        }
        finally
        {
            await race.CancelAsync();
            foreach (var loser in attempts)
            {
                _ = loser.ContinueWith(late => late.Result.Dispose(), CancellationToken.None, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
            }
        }
    }

    private static async Task<Socket> OpenSocketAsync(IPEndPoint address, CancellationToken ct)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            // Quiet streams have no time limit, so only TCP can tell when the other end is gone.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 45);
            await socket.ConnectAsync(address, ct);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
