using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace MyAdChoices.Dashboard.Security;

/// <summary>
/// Everything that a browser holds is derived from the owner's token and does not reveal it: a command line can be seen by
/// other users, and a cookie for 127.0.0.1 goes to every port.
/// </summary>
internal sealed class Signatures(string token, TimeProvider time)
{
    public bool IsToken(string candidate) => AreEqual(candidate, token);

    /// <summary>"expiry.nonce.signature", good for one <paramref name="purpose"/> only.</summary>
    public string IssueTicket(string purpose, TimeSpan lifetime)
    {
        var body = $"{(time.GetUtcNow() + lifetime).ToUnixTimeSeconds()}.{RandomNumberGenerator.GetHexString(16, lowercase: true)}";
        return $"{body}.{Sign(purpose, body)}";
    }

    public bool IsValidTicket(string purpose, string? ticket) =>
        ticket?.Split('.') is [var expiry, var nonce, var signature]
        && AreEqual(signature, Sign(purpose, $"{expiry}.{nonce}"))
        && long.Parse(expiry, CultureInfo.InvariantCulture) > time.GetUtcNow().ToUnixTimeSeconds();

    public string Sign(string purpose, string text) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), Encoding.UTF8.GetBytes($"{purpose}\n{text}")));

    public static bool AreEqual(string one, string other) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(one), Encoding.UTF8.GetBytes(other));
}
