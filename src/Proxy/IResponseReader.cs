using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>Reads one response as it streams past. It is called on the forwarding path, so it must not block.</summary>
public interface IResponseReader
{
    /// <summary>Called before the browser gets the headers. Returns how many bytes of the body to copy; 0 for none.</summary>
    int OnHeaders(int status, IHeaderDictionary headers);

    /// <summary>Called once if a copy was asked for: when it is full, or when the body ends or breaks off.</summary>
    void OnBody(BodyCopy body);
}
