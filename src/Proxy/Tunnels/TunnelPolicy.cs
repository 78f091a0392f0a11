namespace MyAdChoices.Proxy;

/// <summary>Something about a host that interception cannot serve, and how long it is tunnelled for that.</summary>
internal sealed record TunnelCause(string Reason, TimeSpan Duration)
{
    public static readonly TunnelCause Pinned = new("An app keeps refusing the proxy's certificate, so it probably pins its own", TimeSpan.FromDays(1));
    public static readonly TunnelCause BotChallenge = new("It answered with a bot challenge", TimeSpan.FromDays(1));
    public static readonly TunnelCause OtherTls = new("It needs a TLS version or cipher that this system lacks", TimeSpan.FromDays(1));
    public static readonly TunnelCause NotHttp = new("An app speaks something other than HTTP to it", TimeSpan.FromDays(7));
    public static readonly TunnelCause ClientCertificate = new("It asks for a client certificate", TimeSpan.FromDays(7));
    public static readonly TunnelCause WindowsSignIn = new("It uses Windows sign-in (NTLM or Negotiate)", TimeSpan.FromDays(7));
}

/// <summary>Decides, for one proxy, which hosts are relayed unread.</summary>
internal sealed class TunnelPolicy(ProxyOptions options, GuardedHook hook)
{
    private readonly HandshakeMonitor _handshakes = new(options.Time);
    private volatile AuthorityState _reportedState;

    public bool CaSeemsUntrusted => _handshakes.CaSeemsUntrusted || CheckAuthority() != AuthorityState.Valid;

    /// <summary>Also logs it, once, when the CA leaves its dates.</summary>
    public AuthorityState CheckAuthority()
    {
        var state = options.Authority.StateAt(options.Time.GetUtcNow());
        if (state != _reportedState && (_reportedState = state) != AuthorityState.Valid && options.LearnTunnels)
        {
            options.Log.Warning(
                "The CA {Fault:l}, so HTTPS pages pass unread and nothing on them is masked. Check the clock, then run 'myadchoices ca renew'",
                state == AuthorityState.Expired ? "has expired" : "is not valid yet");
        }

        return state;
    }

    public bool IsReserved(string host) => host == options.Addition.ReservedHost;

    public bool IsListed(string host) => options.Tunnels.Find(host) is not null;

    // Browsers will fetch from some of the other protocols' ports, so an ad host could hide on one.
    public bool ShouldTunnel(Endpoint target) =>
        !IsReserved(target.Name)
        && (IsListed(target.Name) || (IsOtherProtocol(target.Port) && hook.MayLearnTunnel(target.Name)) || CheckAuthority() != AuthorityState.Valid);

    /// <summary>Returns whether <paramref name="host"/> is tunnelled from now on.</summary>
    public bool Learn(string host, TunnelCause cause)
    {
        if (IsListed(host))
        {
            return true;
        }

        if (!options.LearnTunnels || IsReserved(host) || !hook.MayLearnTunnel(host))
        {
            return false;
        }

        options.Tunnels.Learned.Add(host, cause.Reason, cause.Duration);
        options.Log.Information("A host is relayed unread for the next {Hours} hours. {Reason:l}", cause.Duration.TotalHours, cause.Reason);
        return true;
    }

    public void RecordHandshake(ClientConnection client, HandshakeOutcome outcome)
    {
        var (host, wasUntrusted) = (client.Target!.Value.Name, _handshakes.CaSeemsUntrusted);

        // Browsers waive their pins for a CA that the person installed, and any page can break handshakes off by cancelling requests.
        if (_handshakes.Record(host, outcome) && !client.IsBrowser)
        {
            Learn(host, TunnelCause.Pinned);
        }
        else if (!wasUntrusted && _handshakes.CaSeemsUntrusted && options.LearnTunnels)
        {
            options.Log.Warning("Every secure connection is being refused, so the CA is probably not trusted. Run 'myadchoices ca trust'");
            // The first hosts to fail were taken for pinned ones.
            options.Tunnels.Learned.Withdraw(entry => entry.Reason == TunnelCause.Pinned.Reason && _handshakes.FailedSinceLastSuccess(entry.Pattern));
        }
    }

    // SSH, mail, news, LDAP, DNS, chat, push and call relays: TLS, perhaps, but no HTTP inside it.
    private static bool IsOtherProtocol(int port) =>
        port is 22 or 25 or 110 or 143 or 465 or 563 or 587 or 636 or 853 or 993 or 995 or 5222 or 5223 or 5228 or 5349 or 6697 or 8883;
}
