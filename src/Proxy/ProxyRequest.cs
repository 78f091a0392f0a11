using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>A request as the browser sent it.</summary>
/// <param name="Url">Absolute, with the raw path and query, and without a default port.</param>
/// <param name="Host">Lower-case ASCII, without port or brackets.</param>
/// <param name="Headers">Valid only during the call that receives them.</param>
public readonly record struct ProxyRequest(string Method, string Url, string Host, IHeaderDictionary Headers);
