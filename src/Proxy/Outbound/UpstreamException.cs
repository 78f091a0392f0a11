using System.Net.Sockets;

namespace MyAdChoices.Proxy;

/// <summary>The stage at which the way to an origin failed.</summary>
internal enum UpstreamFailure
{
    NameNotFound,
    Unreachable,
    TimedOut,
    OwnPort,
    NotPublic,
    CompanyProxy,
    Handshake,
    BadCertificate,
    WantsClientCertificate,
    BadResponse,
}

/// <summary>A failure to reach an origin, with a message fit to show to the person. The message may name the host.</summary>
internal sealed class UpstreamException(UpstreamFailure failure, string message, Exception? cause = null) : IOException(message, cause)
{
    public UpstreamFailure Failure { get; } = failure;

    /// <summary>Finds the cause among the wrappers that the HTTP client adds.</summary>
    public static UpstreamException From(Exception? failure, Endpoint target)
    {
        for (var inner = failure; inner is not null; inner = inner.InnerException)
        {
            if (inner is UpstreamException known)
            {
                return known;
            }
        }

        return failure switch
        {
            OperationCanceledException or TimeoutException or SocketException { SocketErrorCode: SocketError.TimedOut } =>
                new(UpstreamFailure.TimedOut, $"The connection to {target} timed out.", failure),
            SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                new(UpstreamFailure.Unreachable, $"{target} refused the connection.", failure),
            SocketException => new(UpstreamFailure.Unreachable, $"The connection to {target} failed: {failure.Message}.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                new(UpstreamFailure.Handshake, $"The TLS handshake with {target} failed, so no secure connection was made.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } =>
                new(UpstreamFailure.BadResponse, $"{target} sent more than {Limits.HeaderBytes / 1024} KB of response headers.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse or HttpRequestError.HttpProtocolError } =>
                new(UpstreamFailure.BadResponse, $"{target} sent a response that is not valid HTTP.", failure),
            _ => new(UpstreamFailure.BadResponse, $"{target} closed the connection before it had answered.", failure),
        };
    }
}
