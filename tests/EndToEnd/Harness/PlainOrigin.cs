using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.EndToEnd.Tests.Harness;

/// <summary>One page over plain HTTP on loopback.</summary>
internal sealed class PlainOrigin : IAsyncDisposable
{
    private readonly WebApplication _app;
    private int _requests;

    private PlainOrigin(string html)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.Run(context =>
        {
            Interlocked.Increment(ref _requests);
            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync(html);
        });
    }

    public int Port => new Uri(_app.Urls.Single()).Port;

    public int Requests => _requests;

    public static async Task<PlainOrigin> StartAsync(string html)
    {
        var origin = new PlainOrigin(html);
        await origin._app.StartAsync();
        return origin;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}
