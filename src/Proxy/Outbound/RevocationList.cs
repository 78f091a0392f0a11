using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>The serial numbers in a signed CRL (RFC 5280, 5.1), as eight-byte digests: real lists hold hundreds of thousands.</summary>
internal sealed class RevocationList
{
    private readonly long[] _digests;

    private RevocationList(long[] digests) => _digests = digests;

    public bool Contains(X509Certificate2 certificate) => Array.BinarySearch(_digests, Digest(certificate.SerialNumberBytes.Span)) >= 0;

    /// <exception cref="CryptographicException"><paramref name="issuer"/> did not sign it.</exception>
    /// <exception cref="AsnContentException">It is no CRL.</exception>
    public static RevocationList Parse(byte[] bytes, X509Certificate2 issuer)
    {
        if (bytes is not [0x30, ..] && PemEncoding.TryFindUtf8(bytes, out var pem))
        {
            bytes = Convert.FromBase64String(Encoding.ASCII.GetString(bytes.AsSpan(pem.Base64Data)));
        }

        var list = new AsnReader(bytes, AsnEncodingRules.DER).ReadSequence();
        var signed = list.PeekEncodedValue();
        var fields = list.ReadSequence();
        if (!Verify(signed.Span, list.ReadSequence().ReadObjectIdentifier(), list.ReadBitString(out _), issuer))
        {
            throw new CryptographicException("The list is not signed by the certificate's issuer.");
        }

        // The entries are the third sequence, after the algorithm and the issuer. An empty list leaves them out.
        var digests = new List<long>();
        for (var sequences = 0; fields.HasData; fields.ReadEncodedValue())
        {
            if (fields.PeekTag() == Asn1Tag.Sequence && ++sequences == 3)
            {
                for (var entries = fields.ReadSequence(); entries.HasData;)
                {
                    digests.Add(Digest(entries.ReadSequence().PeekContentBytes().Span));
                }

                break;
            }
        }

        digests.Sort();
        return new RevocationList([.. digests]);
    }

    private static long Digest(ReadOnlySpan<byte> serial)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(serial, hash);
        return BitConverter.ToInt64(hash);
    }

    private static bool Verify(ReadOnlySpan<byte> signed, string algorithm, byte[] signature, X509Certificate2 issuer)
    {
        var hash = algorithm switch
        {
            "1.2.840.113549.1.1.11" or "1.2.840.10045.4.3.2" => HashAlgorithmName.SHA256,
            "1.2.840.113549.1.1.12" or "1.2.840.10045.4.3.3" => HashAlgorithmName.SHA384,
            "1.2.840.113549.1.1.13" or "1.2.840.10045.4.3.4" => HashAlgorithmName.SHA512,
            _ => throw new CryptographicException($"The signature algorithm {algorithm} is not supported."),
        };
        using var rsa = issuer.GetRSAPublicKey();
        using var ecdsa = issuer.GetECDsaPublicKey();
        return rsa?.VerifyData(signed, signature, hash, RSASignaturePadding.Pkcs1)
            ?? ecdsa?.VerifyData(signed, signature, hash, DSASignatureFormat.Rfc3279DerSequence)
            ?? false;
    }
}
