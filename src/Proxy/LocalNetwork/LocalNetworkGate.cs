using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

internal enum Admission
{
    Allowed,
    Refused,

    /// <summary>A plain-HTTP navigation, which is allowed for a window and refused for a frame.</summary>
    OnlyForWindow,
}

/// <summary>
/// Keeps web pages from the local network. Browsers do this by a connection's address, which a proxy hides from them. As there,
/// a window may go anywhere, and a local page may request anything.
/// </summary>
internal sealed class LocalNetworkGate(ProxyOptions options, TunnelPolicy tunnels)
{
    /// <summary>On the reserved host.</summary>
    public const string DetourPath = "/local-network/";

    private const int MaxHosts = 1024;
    private const int MaxDetours = 64;

    private readonly BoundedCache<string, LocalHost> _hosts = new(MaxHosts);
    private readonly BoundedCache<string, string> _detours = new(MaxDetours);
    private readonly BoundedCache<string, bool> _passes = new(MaxDetours);
    private volatile bool _knowsAnyHost;

    public static UpstreamException Refusal(string host, Admission admission) => new(
        admission == Admission.OnlyForWindow ? UpstreamFailure.LocalUnlessWindow : UpstreamFailure.LocalNetwork,
        $"{host} is on your local network, and the page that asked for it is not.");

    public bool HasAnswered(string host) => _knowsAnyHost && _hosts.TryGet(host, out _);

    public void Forget(string host) => _hosts.Remove(host);

    /// <summary>For a request whose host leads to a local address.</summary>
    public Admission Judge(HttpRequestMessage request, string host)
    {
        var (from, url) = (new Requester(request.Headers), request.RequestUri!);
        if (!from.MayBeWebPage || from.IsPersonsOwn || options.Tunnels.Find(host) is { Origin: not TunnelOrigin.Learned })
        {
            return Admission.Allowed;
        }

        // The device will have to show a certificate of the page's own site.
        if (url.Scheme == Uri.UriSchemeHttps && from.Relation is "same-origin" or "same-site")
        {
            return Admission.Allowed;
        }

        var isFromLocalPage = from.Page is { } page
            ? IsLocalPage(Endpoint.Of(page).Name, host)
            : from.Relation == "" && _hosts.TryGet(host, out var known) && known.HidesReferrers;
        return isFromLocalPage ? Admission.Allowed
            : !from.LooksLikeNavigation ? Admission.Refused
            : !from.OffersCodings || tunnels.CaSeemsUntrusted || TakePass(url.OriginalString) ? Admission.Allowed
            : Admission.OnlyForWindow;
    }

    /// <summary>A local address has answered <paramref name="request"/>.</summary>
    public void NoteAnswer(HttpRequestMessage request, string host)
    {
        _knowsAnyHost = true;
        var (from, known) = (new Requester(request.Headers), _hosts.GetOrAdd(host, _ => new LocalHost()));
        if (from.Referrer is { } referrer && Endpoint.Of(referrer).Name == host)
        {
            known.HidesReferrers = false;
        }
        else if (from.LooksLikeNavigation && !options.Upstream.PublicHosts.Contains(host))
        {
            known.HidesReferrers = true;
        }
    }

    /// <summary>Where to send a navigation to <paramref name="url"/>, so that the browser says over HTTPS whether it is a window's.</summary>
    public string DetourFor(string url)
    {
        var ticket = RandomNumberGenerator.GetHexString(32);
        _detours.Set(ticket, url);
        return $"https://{options.Addition.ReservedHost}{DetourPath}{ticket}";
    }

    /// <summary>Sends a window back to where it was going, with a pass for one request.</summary>
    public Task AnswerDetourAsync(HttpContext context)
    {
        var ticket = context.Request.Path.Value![DetourPath.Length..];
        if (!_detours.TryGet(ticket, out var url))
        {
            return ProblemPage.BadRequest("This address has expired.", StatusCodes.Status404NotFound).WriteAsync(context.Response);
        }

        _detours.Remove(ticket);
        if (context.Request.Headers["Sec-Fetch-Dest"].ToString() is not ("document" or ""))
        {
            var target = Endpoint.Of(new Uri(url));
            return ProblemPage.For(Refusal(target.Name, Admission.Refused), target).WriteAsync(context.Response);
        }

        _passes.Set(url, true);
        Forwarder.Redirect(context.Response, StatusCodes.Status307TemporaryRedirect, url);
        return Task.CompletedTask;
    }

    // A name that led to the internet, and now leads here, is how DNS rebinding makes a router part of a public page's own site.
    private bool IsLocalPage(string pageHost, string targetHost) =>
        (pageHost == targetHost || HasAnswered(pageHost) || LocalAddresses.Spell(pageHost)) && !options.Upstream.PublicHosts.Contains(pageHost);

    private bool TakePass(string url)
    {
        var hasPass = _passes.TryGet(url, out _);
        _passes.Remove(url);
        return hasPass;
    }

    private sealed class LocalHost
    {
        /// <summary>The person has opened it over plain HTTP, and its page has sent no referrer. Its requests then look like any page's.</summary>
        public volatile bool HidesReferrers;
    }
}
