namespace MyAdChoices.Proxy;

/// <summary>What the proxy knows of one connection from a client. Its requests find it among their features.</summary>
internal sealed class ClientConnection : IDisposable
{
    private readonly Lock _gate = new();

    /// <summary>Where every request goes, whatever its Host header says; null without CONNECT.</summary>
    public Endpoint? Target { get; private set; }

    /// <summary>The scheme and authority of <see cref="Target"/>.</summary>
    public string? Origin { get; private set; }

    public bool IsSecure { get; private set; }

    /// <summary>By the User-Agent of its CONNECT request.</summary>
    public bool IsBrowser { get; set; }

    public bool WasOfferedCertificate { get; set; }

    public bool FinishedHandshake { get; set; }

    /// <summary>An HTTP client that nobody else uses, once this client has begun a sign-in that belongs to a connection.</summary>
    public HttpMessageInvoker? PrivateClient { get; private set; }

    public void Intercept(Endpoint target, bool secure) => (Target, IsSecure, Origin) = (target, secure, target.Origin(secure));

    public void UsePrivateClient(Func<HttpMessageInvoker> create)
    {
        lock (_gate)
        {
            PrivateClient ??= create();
        }
    }

    public void Dispose() => PrivateClient?.Dispose();
}
