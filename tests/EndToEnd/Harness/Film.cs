using System.Collections.Concurrent;
using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Harness;

/// <summary>Records the frames that Chromium paints of a page.</summary>
internal sealed class Film(IPage page) : IAsyncDisposable
{
    private readonly ConcurrentQueue<byte[]> _painted = new();

    public static async Task<Film> StartAsync(IPage page)
    {
        var film = new Film(page);
        page.Client.MessageReceived += film.OnMessage;
        await page.Client.SendAsync("Page.startScreencast", new { format = "png" });
        return film;
    }

    public IEnumerable<Screen> Frames() => _painted.ToArray().Select(png => new Screen(png));

    public async ValueTask DisposeAsync() => await page.Client.SendAsync("Page.stopScreencast");

    private void OnMessage(object? sender, MessageEventArgs message)
    {
        if (message.MessageID == "Page.screencastFrame")
        {
            _painted.Enqueue(message.MessageData.GetProperty("data").GetBytesFromBase64());
            _ = page.Client.SendAsync("Page.screencastFrameAck", new { sessionId = message.MessageData.GetProperty("sessionId").GetInt32() });
        }
    }
}
