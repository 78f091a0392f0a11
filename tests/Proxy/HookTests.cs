using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy.Tests;

internal sealed class HookTests
{
    private static readonly string Page = $"<!doctype html><p>{string.Concat(Enumerable.Range(0, 200_000))}";

    [Test]
    public async Task A_reader_gets_the_origins_body_without_the_script([ValueSource(typeof(Compress), nameof(Compress.Codings))] string coding, [Values] bool whole)
    {
        var compressed = Compress.With(coding, Page);
        using var origin = new RawOrigin(Wire.Response(compressed, $"Content-Type: text/html\r\n{Compress.Header(coding)}"));
        await using var rig = await Rig.StartAsync(origin.Port);
        var reader = new Reader(whole ? int.MaxValue : compressed.Length / 2);
        rig.Hook.Treat = _ => new Treatment { InsertScript = true, Reader = reader };

        var received = await rig.GetAsync();

        var copy = await reader.Body.Task.WaitAsync(Wire.Limit);
        var decoded = Wire.Text(copy.Decode(int.MaxValue));
        Assert.That(received.Body, Has.Length.EqualTo(Page.Length + Rig.Element.Length));
        Assert.That(copy.ContentType, Is.EqualTo("text/html"));
        Assert.That(decoded, Is.EqualTo(Page[..decoded.Length]));
        Assert.That(decoded.Length, whole ? Is.EqualTo(Page.Length) : Is.InRange(Page.Length / 10, Page.Length - 1));
        Assert.That(Wire.Text(copy.Decode(10)), Is.EqualTo("<!doctype "));
    }

    [Test]
    public async Task A_reader_gets_what_came_before_a_break()
    {
        using var origin = new RawOrigin(async (_, stream) =>
        {
            await stream.SendAsync("HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nhalf");
            stream.Close();
        });
        await using var rig = await Rig.StartAsync(origin.Port);
        var reader = new Reader(1000);
        rig.Hook.Treat = _ => new Treatment { Reader = reader };

        await Assert.ThatAsync(() => rig.GetAsync(headers: "Accept-Encoding: dcb\r\n"), Throws.InstanceOf<IOException>());

        Assert.That(Wire.Text((await reader.Body.Task.WaitAsync(Wire.Limit)).Decode(1000)), Is.EqualTo("half"));
        Assert.That(origin.Requests.Single()["Accept-Encoding"], Is.EqualTo("identity"));
    }

    [Test]
    public async Task A_failing_hook_leaves_the_exchange_unchanged([Values("request", "headers", "body")] string stage)
    {
        using var origin = new RawOrigin(Wire.Response("ok"));
        await using var rig = await Rig.StartAsync(origin.Port);
        rig.Hook.Treat = request => stage == "request" ? throw new FormatException(request.Url) : new Treatment { Reader = new Reader(1, failAt: stage) };

        Assert.That((await rig.GetAsync()).Body, Is.EqualTo("ok"));
        Assert.That(rig.Log, Has.One.Contains(nameof(FormatException)));
    }

    [Test]
    public async Task A_redirected_request_and_one_to_the_reserved_host_are_never_forwarded()
    {
        using var origin = new RawOrigin(Wire.Response("ok"));
        await using var rig = await Rig.StartAsync(origin.Port);
        rig.Hook.Treat = _ => new Treatment { RedirectTo = "https://elsewhere.test/" };
        rig.Options.Tunnels.Add(Rig.Reserved);

        var held = await rig.GetAsync();

        Assert.That((held.Status, held["Location"], held["Cache-Control"]), Is.EqualTo((302, "https://elsewhere.test/", "no-store")));
        Assert.That((await rig.GetAsync(host: Rig.Reserved)).Body, Does.StartWith("<svg"));
        Assert.That((await rig.GetPlainAsync($"http://{Rig.Reserved}:81/")).Body, Does.StartWith("<svg"));
        Assert.That(rig.Hook.Urls, Has.Count.EqualTo(1));
        Assert.That(origin.Requests, Is.Empty);
    }

    private sealed class Reader(int wanted, string failAt = null) : IResponseReader
    {
        public TaskCompletionSource<BodyCopy> Body { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int OnHeaders(int status, IHeaderDictionary headers) => failAt == "headers" ? throw new FormatException("site.test") : wanted;

        public void OnBody(BodyCopy body) => Body.SetResult(failAt == "body" ? throw new FormatException("site.test") : body);
    }
}
