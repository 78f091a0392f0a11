using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;

namespace MyAdChoices.Proxy;

/// <summary>One pool of connections to origins. It sends a request again in the cases where a browser would.</summary>
internal sealed class OriginClient : HttpMessageInvoker
{
    public const int MaxResentBodyBytes = 64 * 1024;

    private const int Http11Required = 0xD;

    private readonly ConditionalWeakTable<HttpRequestMessage, object?> _openedConnection = [];
    private readonly BoundedCache<string, bool> _http11Hosts = new(256);

    public OriginClient(SocketsHttpHandler handler, Action? onConnect = null)
        : base(handler)
    {
        var connect = handler.ConnectCallback!;
        handler.ConnectCallback = (context, ct) =>
        {
            _openedConnection.TryAdd(context.InitialRequestMessage, null);
            onConnect?.Invoke();
            return connect(context, ct);
        };
    }

    public override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        // YARP's body can be read only once. With a copy, .NET itself resends what an HTTP/2 origin says it has not processed.
        var canResend = request.Content is null;
        if (request.Content is { Headers.ContentLength: <= MaxResentBodyBytes } body && !request.Headers.NonValidated.Contains("Expect"))
        {
            await body.LoadIntoBufferAsync(cancellationToken);
            canResend = true;
        }

        var host = request.RequestUri!.IdnHost;
        if (_http11Hosts.TryGet(host, out _))
        {
            request.Version = HttpVersion.Version11;
        }

        try
        {
            return await base.SendAsync(request, cancellationToken);
        }
        catch (HttpRequestException failure) when (failure.InnerException is HttpProtocolException { ErrorCode: Http11Required })
        {
            // IIS asks for this ahead of Windows sign-in and client certificates.
            _http11Hosts.Set(host, true);
            request.Version = HttpVersion.Version11;
            if (!canResend)
            {
                throw;
            }
        }
        catch (HttpRequestException failure) when (canResend && WasClosed(failure) && !_openedConnection.TryGetValue(request, out _))
        {
            // The origin gave up an idle connection while the request was on its way.
        }

        return await base.SendAsync(request, cancellationToken);
    }

    private static bool WasClosed(HttpRequestException failure) =>
        failure.GetBaseException() is HttpIOException { HttpRequestError: HttpRequestError.ResponseEnded }
            or SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown };
}
