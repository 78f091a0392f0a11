using System.Net;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>
/// Asks a SOCKS5 proxy for a connection (RFC 1928, with the passwords of RFC 1929). The HTTP client's own SOCKS support cannot
/// give a bare stream, which tunnels need.
/// </summary>
internal static class Socks5
{
    public const int MaxFieldBytes = 255;

    private const byte Version = 5, PasswordVersion = 1;
    private const byte NoSignIn = 0, PasswordSignIn = 2;
    private const byte Connect = 1;
    private const byte IPv4 = 1, Name = 3, IPv6 = 4;

    /// <summary>When it returns, <paramref name="proxy"/> carries the bytes of <paramref name="target"/>, whose name the proxy has resolved.</summary>
    public static async Task OpenAsync(Stream proxy, Endpoint target, NetworkCredential? account, CancellationToken ct)
    {
        try
        {
            await SignInAsync(proxy, account, ct);
            await proxy.WriteAsync((byte[])[Version, Connect, 0, .. Address(target), (byte)(target.Port >> 8), (byte)target.Port], ct);
            var reply = await ReadAsync(proxy, 4, ct);
            if (reply is not [Version, 0, ..])
            {
                throw reply[0] == Version ? Refusal(reply[1], target) : NotSocks();
            }

            // The reply ends with the proxy's own address and port, which are of no use here.
            var length = reply[3] switch { IPv4 => 4, IPv6 => 16, Name => (await ReadAsync(proxy, 1, ct))[0], _ => throw NotSocks() };
            await ReadAsync(proxy, length + 2, ct);
        }
        catch (IOException failure) when (failure is not UpstreamException)
        {
            throw new UpstreamException(UpstreamFailure.CompanyProxy, "The upstream proxy hung up. It may not speak SOCKS5.", failure);
        }
    }

    private static async Task SignInAsync(Stream proxy, NetworkCredential? account, CancellationToken ct)
    {
        await proxy.WriteAsync(account is null ? [Version, 1, NoSignIn] : new byte[] { Version, 2, NoSignIn, PasswordSignIn }, ct);
        switch (await ReadAsync(proxy, 2, ct))
        {
            case [Version, NoSignIn]:
                return;
            case [Version, PasswordSignIn] when account is not null:
                await proxy.WriteAsync((byte[])[PasswordVersion, .. Field(account.UserName), .. Field(account.Password)], ct);
                if (await ReadAsync(proxy, 2, ct) is [_, 0])
                {
                    return;
                }

                break;
            case [not Version, _]:
                throw NotSocks();
        }

        throw CompanyProxy.SignInRefusal();
    }

    private static byte[] Address(Endpoint target) => !IPAddress.TryParse(target.Host, out var address)
        ? [Name, .. Field(target.Host)]
        : [target.Host.Contains(':') ? IPv6 : IPv4, .. address.GetAddressBytes()];

    private static byte[] Field(string text) => [(byte)Encoding.UTF8.GetByteCount(text), .. Encoding.UTF8.GetBytes(text)];

    private static async Task<byte[]> ReadAsync(Stream proxy, int count, CancellationToken ct)
    {
        var bytes = new byte[count];
        await proxy.ReadExactlyAsync(bytes, ct);
        return bytes;
    }

    private static UpstreamException NotSocks() => new(UpstreamFailure.CompanyProxy, "The upstream proxy does not speak SOCKS5.");

    private static UpstreamException Refusal(byte code, Endpoint target) => code switch
    {
        3 or 4 => new(UpstreamFailure.Unreachable, $"The upstream proxy cannot find or reach {target}."),
        5 => new(UpstreamFailure.Unreachable, $"{target} refused the upstream proxy's connection."),
        6 => new(UpstreamFailure.TimedOut, $"The upstream proxy's connection to {target} timed out."),
        _ => new(UpstreamFailure.CompanyProxy, $"The upstream proxy would not connect to {target}: it answered with SOCKS code {code}."),
    };
}
