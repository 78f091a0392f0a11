using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>A page on loopback that fetches one URL, and tells whether the browser "accepted" or "refused" it.</summary>
internal static class Reporter
{
    public static async Task<WebApplication> StartAsync(string url, TaskCompletionSource<string> outcome)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        var app = builder.Build();
        app.Run(context =>
        {
            if (context.Request.Query.TryGetValue("outcome", out var told))
            {
                outcome.TrySetResult(told);
            }

            context.Response.ContentType = "text/html";
            return context.Response.WriteAsync(
                $"<!doctype html><script>fetch('{url}').then(() => 'accepted', () => 'refused').then(outcome => fetch('/?outcome=' + outcome))</script>");
        });
        await app.StartAsync();
        return app;
    }
}
