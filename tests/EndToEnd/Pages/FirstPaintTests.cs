using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.EndToEnd.Tests.Pages;

internal sealed class FirstPaintTests
{
    [Test]
    public async Task A_blocked_ad_is_in_no_frame_that_the_browser_paints()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "default", "block"));
        var creative = $"""<body style="margin:0"><a href="{rig.ClickUrl("brightmolar.test")}" style="display:block;width:200px;height:200px;background:#f0f"></a>""";
        var isWatched = new TaskCompletionSource();
        string ServeOnceWatched(string host)
        {
            rig.Web.Serve(host, "/magenta", async context =>
            {
                await isWatched.Task;
                context.Response.ContentType = "text/html";
                await context.Response.WriteAsync(creative);
            });
            return $"https://{host}/magenta";
        }

        var (listedFrame, unlistedFrame) = (ServeOnceWatched(rig.Web.Networks[0].Host), ServeOnceWatched("unlisted.test"));
        await using var page = await rig.OpenAsync(rig.Serve("https://paper.test/", """
            <!doctype html><style>iframe,#own{width:200px;height:200px;border:0;float:left;margin:4px}</style><div id="own"></div><main></main>
            """));
        var painted = new ConcurrentQueue<byte[]>();
        page.Client.MessageReceived += (_, message) =>
        {
            if (message.MessageID == "Page.screencastFrame")
            {
                painted.Enqueue(message.MessageData.GetProperty("data").GetBytesFromBase64());
                _ = page.Client.SendAsync("Page.screencastFrameAck", new { sessionId = message.MessageData.GetProperty("sessionId").GetInt32() });
            }
        };
        await page.Client.SendAsync("Page.startScreencast", new { format = "png" });

        await page.EvaluateFunctionAsync(
            """
            (creative, listed, unlisted) => {
              const add = (id, properties) => document.querySelector('main').appendChild(Object.assign(document.createElement('iframe'), { id, ...properties }));
              own.innerHTML = creative;
              add('listed', { src: listed });
              add('unlisted', { src: unlisted });
              add('srcdoc', { srcdoc: creative });
              add('sealed', { sandbox: '', srcdoc: creative });
              add('scriptless', { sandbox: '', src: listed });
              const friendly = add('friendly', {}).contentDocument;
              friendly.open(); friendly.write(creative); friendly.close();
              document.body.style.background = '#0ff';
            }
            """,
            creative, listedFrame, unlistedFrame);

        // The background changed together with the ads' arrival, so a frame that has it shows that the camera is running.
        await Eventually.HoldsAsync(() => painted.Any(png => new Screen(png).FirstPixelOf(0x00ffff) is not null), "a frame with the ads");
        var framesBefore = painted.Count;
        isWatched.SetResult();
        foreach (var id in new[] { "own", "listed", "unlisted", "srcdoc", "sealed", "scriptless", "friendly" })
        {
            await Screen.ExpectAsync(page, $"#{id}", Badge.Plain, masked: true);
        }

        var loadedLast = await Screen.BoxAsync(page, "#listed");
        await Eventually.HoldsAsync(() => new Screen(painted.Last()).LookOf(loadedLast).Masked, "a frame with the masks");
        await page.Client.SendAsync("Page.stopScreencast");

        Assert.That(painted, Has.Count.GreaterThan(framesBefore));
        Assert.That(painted.Select(png => new Screen(png).FirstPixelOf(0xff00ff)), Is.All.Null);
    }
}
