using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Carries one report and its answer, by POST or, past a service worker, by WebSocket.</summary>
internal static class ReportEndpoint
{
    public const string Path = "/report";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public static async Task AnswerAsync(HttpContext context, Func<Report, Task<Answer>> receive)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        deadline.CancelAfter(Patience);
        try
        {
            await (context.WebSockets.IsWebSocketRequest ? BySocketAsync(context, receive, deadline.Token) : ByPostAsync(context, receive, deadline.Token));
        }
        catch (Exception failure) when (failure is OperationCanceledException or IOException or WebSocketException)
        {
            context.Abort();
        }
    }

    private static async Task ByPostAsync(HttpContext context, Func<Report, Task<Answer>> receive, CancellationToken deadline)
    {
        var answer = await AnswerToAsync(context.Request.Body, context.Request.Headers, receive, deadline);
        context.Response.Headers.AccessControlAllowOrigin = "*";

        // No "no-store": a POST is never cached, and that header would keep the page out of the back/forward cache.
        context.Response.StatusCode = answer is null ? StatusCodes.Status400BadRequest : StatusCodes.Status200OK;
        context.Response.ContentType = answer is null ? "text/plain" : "application/json";
        await context.Response.Body.WriteAsync(answer ?? "The report is malformed or over a limit."u8.ToArray(), deadline);
    }

    private static async Task BySocketAsync(HttpContext context, Func<Report, Task<Answer>> receive, CancellationToken deadline)
    {
        using var socket = await context.WebSockets.AcceptWebSocketAsync();
        await using var message = WebSocketStream.CreateReadableMessageStream(socket);
        if (await AnswerToAsync(message, context.Request.Headers, receive, deadline) is { } answer)
        {
            await socket.SendAsync(answer, WebSocketMessageType.Text, endOfMessage: true, deadline);
        }

        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, deadline);
    }

    private static async Task<byte[]?> AnswerToAsync(Stream body, IHeaderDictionary headers, Func<Report, Task<Answer>> receive, CancellationToken deadline)
    {
        using var content = new MemoryStream();
        var buffer = new byte[8 * 1024];
        for (int count; (count = await body.ReadAsync(buffer, deadline)) > 0;)
        {
            content.Write(buffer, 0, count);
            if (content.Length > Report.MaxBytes)
            {
                return null;
            }
        }

        // Leaves the socket's thread, which other exchanges share.
        await Task.Yield();
        var report = Report.Parse(content.GetBuffer().AsSpan(0, (int)content.Length), headers.Origin.ToString(), new BrowserIdentity(headers.UserAgent, headers.AcceptLanguage));
        return report is null ? null : JsonSerializer.SerializeToUtf8Bytes(await receive(report).WaitAsync(deadline), ReportJson.Default.Answer);
    }
}
