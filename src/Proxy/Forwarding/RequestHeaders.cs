using System.Buffers;
using System.Collections.Frozen;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Primitives;
using Yarp.ReverseProxy.Transforms;

namespace MyAdChoices.Proxy;

/// <summary>Copies a request's headers. Kestrel forgets their order, and bot walls look at it, so they are put in the browser's usual one.</summary>
internal static class RequestHeaders
{
    /// <summary>The place of all headers that an order does not name.</summary>
    private const string Others = "*";

    private static readonly FrozenDictionary<string, int> ChromiumOrder = Order(
        "Host Pragma Cache-Control sec-ch-ua sec-ch-ua-mobile sec-ch-ua-platform Authorization Upgrade-Insecure-Requests User-Agent * Accept Origin "
        + "Sec-Fetch-Site Sec-Fetch-Mode Sec-Fetch-User Sec-Fetch-Dest Sec-Fetch-Storage-Access Referer Accept-Encoding Accept-Language Cookie "
        + "Range If-Range If-None-Match If-Modified-Since Priority");

    private static readonly FrozenDictionary<string, int> FirefoxOrder = Order(
        "Host User-Agent Accept Accept-Language Accept-Encoding * Range Origin Authorization Referer Cookie Upgrade-Insecure-Requests "
        + "Sec-Fetch-Dest Sec-Fetch-Mode Sec-Fetch-Site Sec-Fetch-User If-Modified-Since If-None-Match Priority Pragma Cache-Control TE");

    /// <param name="mustDecode">Whether the proxy reads the response, and so has to understand its coding.</param>
    public static void Copy(IHeaderDictionary headers, HttpRequestMessage request, bool mustDecode)
    {
        var order = headers.UserAgent.ToString().Contains("Firefox/", StringComparison.Ordinal) ? FirefoxOrder : ChromiumOrder;
        var (count, connection) = (0, headers.Connection.ToString());
        var kept = ArrayPool<KeyValuePair<string, StringValues>>.Shared.Rent(headers.Count);
        Span<int> places = stackalloc int[headers.Count];
        foreach (var header in headers)
        {
            if (!HopHeaders.Contains(header.Key, connection))
            {
                places[count] = ((order.TryGetValue(header.Key, out var place) ? place : order[Others]) << 16) | count;
                kept[count++] = header;
            }
        }

        places[..count].Sort();
        foreach (var place in places[..count])
        {
            var (name, values) = kept[place & 0xFFFF];
            Add(request, name, mustDecode ? WithoutUnknownCodings(name, values) : values);
        }

        ArrayPool<KeyValuePair<string, StringValues>>.Shared.Return(kept, clearArray: true);
    }

    private static StringValues WithoutUnknownCodings(string name, StringValues values) =>
        name.Equals("Accept-Encoding", StringComparison.OrdinalIgnoreCase) ? ContentCodings.KeepDecodable(values.ToString())
        : name.Equals("Available-Dictionary", StringComparison.OrdinalIgnoreCase) || name.Equals("Dictionary-ID", StringComparison.OrdinalIgnoreCase) ? default
        : values;

    private static void Add(HttpRequestMessage request, string name, StringValues values)
    {
        if (values.Count == 0)
        {
            return;
        }

        var value = values.Count == 1 ? values[0] : string.Join(name.Equals("Cookie", StringComparison.OrdinalIgnoreCase) ? "; " : ", ", values.ToArray());
        if (!request.Headers.TryAddWithoutValidation(name, value))
        {
            // .NET keeps Content-Type and its kin on the body, even where there is none, and only YARP may supply an empty one.
            RequestTransform.AddHeader(new RequestTransformContext { ProxyRequest = request }, name, value);
        }
    }

    private static FrozenDictionary<string, int> Order(string names) =>
        names.Split(' ').Index().ToFrozenDictionary(name => name.Item, name => name.Index, StringComparer.OrdinalIgnoreCase);
}
