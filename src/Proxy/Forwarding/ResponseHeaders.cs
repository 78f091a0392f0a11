using System.Buffers;
using System.Net.Http.Headers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Primitives;

namespace MyAdChoices.Proxy;

/// <summary>Copies a response's headers, leaving out what Kestrel would refuse to send.</summary>
internal static class ResponseHeaders
{
    private static readonly SearchValues<char> Controls =
        SearchValues.Create([.. Enumerable.Range(0, 0x20).Append(0x7F).Where(code => code != '\t').Select(code => (char)code)]);

    public static void Copy(HttpResponseMessage source, HttpResponse response)
    {
        var connection = source.Headers.NonValidated.TryGetValues("Connection", out var tokens) ? tokens.ToString() : "";
        Copy(source.Headers, response.Headers, connection);
        Copy(source.Content.Headers, response.Headers, connection);
        var lengthIsMeaningless = response.StatusCode is < 200 or 204 or 205 || source.Headers.NonValidated.Contains("Transfer-Encoding");
        response.ContentLength = lengthIsMeaningless || !source.Content.Headers.NonValidated.Contains("Content-Length") ? null : source.Content.Headers.ContentLength;

        // YARP has copied the reason phrase.
        var feature = response.HttpContext.Features.GetRequiredFeature<IHttpResponseFeature>();
        if (feature.ReasonPhrase.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            feature.ReasonPhrase = null;
        }
    }

    public static void CopyTrailers(HttpResponseMessage source, HttpResponse response)
    {
        if (response.HttpContext.Features.Get<IHttpResponseTrailersFeature>()?.Trailers is { IsReadOnly: false } trailers)
        {
            Copy(source.TrailingHeaders, trailers, connection: "");
        }
    }

    private static void Copy(HttpHeaders source, IHeaderDictionary destination, string connection)
    {
        foreach (var (name, values) in source.NonValidated)
        {
            if (!HopHeaders.Contains(name, connection) && name != "Content-Length")
            {
                destination[name] = values.Count == 1 ? WithoutControls(values.ToString()) : new StringValues([.. values.Select(WithoutControls)]);
            }
        }
    }

    private static string WithoutControls(string value) =>
        value.AsSpan().ContainsAny(Controls) ? string.Concat(value.Select(character => Controls.Contains(character) ? ' ' : character)).Trim(' ') : value;
}
