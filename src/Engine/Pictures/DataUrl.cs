using System.Buffers.Text;
using System.Text;
using System.Web;

namespace MyAdChoices.Engine.Pictures;

/// <summary>A picture written into its own address.</summary>
internal static class DataUrl
{
    public static bool IsOne(string url) => url.StartsWith("data:", StringComparison.OrdinalIgnoreCase);

    /// <summary>Empty when it is malformed.</summary>
    public static byte[] Decode(string url)
    {
        if (url.Split(',', 2) is not [var header, var content])
        {
            return [];
        }

        if (!header.TrimEnd().EndsWith(";base64", StringComparison.OrdinalIgnoreCase))
        {
            return HttpUtility.UrlDecodeToBytes(content.Replace("+", "%2B"), Encoding.Latin1);
        }

        // Browsers accept escapes, white space and missing padding, and so does the URL-safe decoder.
        var urlSafe = Uri.UnescapeDataString(content).Replace('+', '-').Replace('/', '_');
        return Base64Url.IsValid(urlSafe) ? Base64Url.DecodeFromChars(urlSafe) : [];
    }
}
