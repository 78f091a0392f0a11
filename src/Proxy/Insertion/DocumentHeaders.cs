using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;

namespace MyAdChoices.Proxy;

/// <summary>Judges from the headers whether a response may take the script, and adjusts them when it does.</summary>
internal static class DocumentHeaders
{
    private static readonly string[] Policies = ["Content-Security-Policy", "Content-Security-Policy-Report-Only"];

    private static readonly string[] AboutTheOriginalBytes =
        ["Content-Length", "Content-Encoding", "Content-MD5", "Digest", "Content-Digest", "Repr-Digest", "Unencoded-Digest", "Use-As-Dictionary"];

    /// <summary>Null if the response has to pass unchanged.</summary>
    public static DocumentHints? Examine(HttpRequest request, HttpResponse response)
    {
        var headers = response.Headers;
        var type = headers.ContentType is [.., { } last] ? last : "";
        var charset = Charsets.In(headers.ContentType.ToString());
        var isWholeHtml = response.StatusCode is 200 or 201 or 202 or 203 or >= 400
            && FirstWord(type).Equals("text/html", StringComparison.OrdinalIgnoreCase)
            && !headers.ContainsKey("Content-Range");
        var isSafe = !Charsets.IsWide(charset)
            && ContentCodings.Parse(headers.ContentEncoding.ToString()) != ContentCoding.Unknown
            && !IsAttachment(headers.ContentDisposition.ToString())
            && !PolicyEditor.ForbidsScripts(headers.ContentSecurityPolicy.ToString());

        // Over plain HTTP, browsers send no Sec-Fetch headers, and mark a navigation only by asking for an upgrade.
        var isNavigation = request.Headers["Sec-Fetch-Dest"].ToString() is "document" or "iframe" or "frame" || request.Headers.UpgradeInsecureRequests.Count > 0;
        return isWholeHtml && isSafe && WillBeShown(request) ? new DocumentHints(isNavigation, Charsets.IsKnown(charset)) : null;
    }

    /// <summary>A 304 replaces the cached policy, which has to go on admitting the cached script.</summary>
    public static bool RefreshesDocument(HttpRequest request, HttpResponse response) =>
        response.StatusCode == StatusCodes.Status304NotModified && WillBeShown(request);

    public static void Admit(IHeaderDictionary headers, PolicyEditor editor)
    {
        headers.Remove("Use-As-Dictionary");
        foreach (var name in Policies)
        {
            if (headers.TryGetValue(name, out var values))
            {
                headers[name] = new StringValues([.. values.Select(value => editor.Admit(value!))]);
            }
        }
    }

    /// <summary>The body now goes out decoded, since compressing it again for loopback would only cost time.</summary>
    public static void DescribeChangedBody(IHeaderDictionary headers)
    {
        foreach (var name in AboutTheOriginalBytes)
        {
            headers.Remove(name);
        }

        // A range of the original would not fit onto a part of this.
        if (headers.AcceptRanges.Count > 0)
        {
            headers.AcceptRanges = "none";
        }
    }

    private static bool WillBeShown(HttpRequest request)
    {
        var headers = request.Headers;

        // A service worker that passes a navigation on keeps its Accept header. A link with "download" has none that names HTML.
        var isForScriptOrDisk = headers["Sec-Fetch-Dest"] == "empty" && !headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase);

        // An embedder that dictates its frame's policy would refuse a frame with a wider one.
        return !HttpMethods.IsHead(request.Method) && !isForScriptOrDisk && !headers.ContainsKey("Sec-Required-CSP");
    }

    // Browsers save a response with any disposition but "inline". A bare "filename=" is none.
    private static bool IsAttachment(string disposition) =>
        FirstWord(disposition) is { Length: > 0 } word && !word.Equals("inline", StringComparison.OrdinalIgnoreCase) && !word.Contains('=');

    private static string FirstWord(string header) => header.Split(';', ',')[0].Trim();
}
