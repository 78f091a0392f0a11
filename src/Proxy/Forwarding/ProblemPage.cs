using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace MyAdChoices.Proxy;

/// <summary>The page that the proxy shows in place of one that it could not get.</summary>
internal sealed record ProblemPage(int Status, string Title, string Cause, string Remedy)
{
    private static readonly KeyValuePair<string, string>[] Headers =
    [
        new("Content-Type", "text/html; charset=utf-8"),
        new("Cache-Control", "no-store"),
        new("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'"),
    ];

    public static ProblemPage BadRequest(string cause, int status = StatusCodes.Status400BadRequest) =>
        new(status, "The proxy cannot use this request", cause, "Enter this address in the browser's proxy settings. For the dashboard, run: myadchoices dashboard");

    public static ProblemPage For(UpstreamException failure, Endpoint target)
    {
        var tunnelIt = $"have the site passed on unread, with the command: myadchoices tunnels add {target.Name}";
        var (status, title, remedy) = failure.Failure switch
        {
            UpstreamFailure.NameNotFound => (502, "This site was not found", "Check the spelling of the address, and your internet connection."),
            UpstreamFailure.Unreachable => (502, "This site cannot be reached", "It may be down. Check your internet connection, or try again later."),
            UpstreamFailure.TimedOut => (504, "This site does not answer", "It may be down. Check your internet connection, or try again later."),
            UpstreamFailure.OwnPort => (403, "Open this address directly", "Add localhost and 127.0.0.1 to the browser's proxy exceptions, then reload."),
            UpstreamFailure.NotPublic => (403, "This address is off limits", "Pages that MyAdChoices loads by itself may reach only public addresses."),
            UpstreamFailure.LocalNetwork => (403, "A web page may not reach your local network",
                $"Open the address yourself, in a tab of its own. To let every page reach it, {tunnelIt}"),
            UpstreamFailure.CompanyProxy => (502, "The upstream proxy is in the way",
                "Check the setting Upstream:Proxy: http:// or socks5://, then USER:PASSWORD@HOST:PORT."),
            UpstreamFailure.BadCertificate => (502, "This connection is not safe",
                $"Someone may be posing as the site, so nothing was sent to it. To let your browser judge the certificate, {tunnelIt}"),
            _ => (502, "This site did not answer properly", $"Try again. If it works without the proxy, {tunnelIt}"),
        };
        return new ProblemPage(status, title, failure.Message, remedy);
    }

    public async Task WriteAsync(HttpResponse response)
    {
        var body = Body();
        response.Clear();
        response.StatusCode = Status;
        response.ContentLength = body.Length;
        foreach (var (name, value) in Headers)
        {
            response.Headers[name] = value;
        }

        await response.Body.WriteAsync(body);
    }

    /// <summary>A whole HTTP/1.1 response, for a connection that never reaches the HTTP server.</summary>
    public byte[] ToResponse()
    {
        var body = Body();
        var headers = string.Concat(Headers.Select(header => $"{header.Key}: {header.Value}\r\n"));
        var head = $"HTTP/1.1 {Status} {ReasonPhrases.GetReasonPhrase(Status)}\r\n{headers}Content-Length: {body.Length}\r\nConnection: close\r\n\r\n";
        return [.. Encoding.ASCII.GetBytes(head), .. body];
    }

    private byte[] Body() => Encoding.UTF8.GetBytes($$"""
        <!doctype html>
        <html lang="en">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{{Title}}</title>
        <style>
          :root { color-scheme: light dark; font: 17px/1.5 system-ui, sans-serif }
          body { max-width: 36rem; margin: 15vh auto; padding: 0 1.5rem; overflow-wrap: anywhere }
          h1 { font-size: 1.5rem }
          footer { margin-top: 2rem; font-size: .85rem; opacity: .7 }
        </style>
        <h1>{{Title}}</h1>
        <p>{{WebUtility.HtmlEncode(Cause)}}</p>
        <p>{{WebUtility.HtmlEncode(Remedy)}}</p>
        <footer>This page comes from MyAdChoices, the proxy on this computer.</footer>
        </html>

        """);
}
