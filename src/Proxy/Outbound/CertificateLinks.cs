using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Reads the plain HTTP addresses in a certificate. What they serve is signed, so it needs no TLS.</summary>
internal static class CertificateLinks
{
    private static readonly Asn1Tag UriName = new(TagClass.ContextSpecific, 6);
    private static readonly Asn1Tag FirstField = new(TagClass.ContextSpecific, 0, isConstructed: true);

    public static Uri? Issuer(X509Certificate2 certificate) =>
        FirstHttp(certificate.Extensions.OfType<X509AuthorityInformationAccessExtension>().SelectMany(access => access.EnumerateCAIssuersUris()));

    public static Uri? RevocationList(X509Certificate2 certificate) =>
        certificate.Extensions["2.5.29.31"] is { } extension ? FirstHttp(DistributionPoints(extension.RawData)) : null;

    private static Uri? FirstHttp(IEnumerable<string> links)
    {
        try
        {
            return links.Select(link => Uri.TryCreate(link, UriKind.Absolute, out var url) ? url : null).FirstOrDefault(url => url?.Scheme == "http");
        }
        catch (Exception failure) when (failure is AsnContentException or CryptographicException)
        {
            return null;
        }
    }

    // RFC 5280, 4.2.1.13: a sequence of points, each with [0] distributionPoint, [0] fullName, and in it the names.
    private static IEnumerable<string> DistributionPoints(byte[] extension)
    {
        for (var points = new AsnReader(extension, AsnEncodingRules.DER).ReadSequence(); points.HasData;)
        {
            for (var names = points.ReadSequence().ReadSequence(FirstField).ReadSequence(FirstField); names.HasData;)
            {
                if (names.PeekTag() == UriName)
                {
                    yield return Encoding.ASCII.GetString(names.PeekContentBytes().Span);
                }

                names.ReadEncodedValue();
            }
        }
    }
}
