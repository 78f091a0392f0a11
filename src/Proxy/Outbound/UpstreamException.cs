using System.ComponentModel;
using System.Net.Sockets;
using System.Security.Authentication;

namespace MyAdChoices.Proxy;

/// <summary>The stage at which the way to an origin failed.</summary>
internal enum UpstreamFailure
{
    NameNotFound,
    Unreachable,
    TimedOut,
    OwnPort,
    NotPublic,

    /// <summary>The host is not on the <see cref="NetworkSide"/> of the pool that tried it.</summary>
    OtherSide,
    LocalNetwork,
    LocalUnlessWindow,
    CompanyProxy,
    Handshake,
    NoCommonTls,
    BadCertificate,
    WantsClientCertificate,
    BadResponse,
}

/// <summary>A failure to reach an origin, with a message fit to show to the person. The message may name the host.</summary>
internal sealed class UpstreamException(UpstreamFailure failure, string message, Exception? cause = null) : IOException(message, cause)
{
    /// <summary>As .NET and as OpenSSL spell them.</summary>
    private static readonly string[] MismatchAlerts =
    [
        "'ProtocolVersion'", "'HandshakeFailure'", "'InsufficientSecurity'",
        "alert protocol version", "alert handshake failure", "alert insufficient security",
    ];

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
            HttpRequestException { InnerException: AuthenticationException refusal } when SharesNoTls(refusal) =>
                new(UpstreamFailure.NoCommonTls, $"The TLS handshake with {target} failed: it accepts no version or cipher that was offered.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } =>
                new(UpstreamFailure.Handshake, $"The TLS handshake with {target} failed, so no secure connection was made.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded } =>
                new(UpstreamFailure.BadResponse, $"{target} sent more than {Limits.HeaderBytes / 1024} KB of response headers.", failure),
            HttpRequestException { HttpRequestError: HttpRequestError.InvalidResponse or HttpRequestError.HttpProtocolError } =>
                new(UpstreamFailure.BadResponse, $"{target} sent a response that is not valid HTTP.", failure),
            _ => new(UpstreamFailure.BadResponse, $"{target} closed the connection before it had answered.", failure),
        };
    }

    // .NET names the origin's alert only in its message. The codes are SChannel's for an algorithm and a version that it lacks.
    private static bool SharesNoTls(AuthenticationException refusal) =>
        refusal.InnerException is Win32Exception { NativeErrorCode: unchecked((int)0x80090331) or unchecked((int)0x80090302) }
        || Array.Exists(MismatchAlerts, alert => $"{refusal.Message} {refusal.GetBaseException().Message}".Contains(alert, StringComparison.Ordinal));
}
