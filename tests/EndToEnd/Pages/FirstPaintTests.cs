namespace MyAdChoices.EndToEnd.Tests.Pages;

internal sealed class FirstPaintTests
{
    [Test]
    public async Task A_blocked_ad_is_in_no_frame_that_the_browser_paints()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "default", "block"));
        var creative = $"""<body style="margin:0"><a href="{rig.ClickUrl("brightmolar.test")}" style="display:block;width:200px;height:200px;background:#f0f"></a>""";
        var listedFrame = rig.Serve($"https://{rig.Web.Networks[0].Host}/magenta", creative);
        var unlistedFrame = rig.Serve("https://unlisted.test/magenta", creative);
        await using var page = await rig.OpenAsync(rig.Serve("https://paper.test/", """
            <!doctype html><style>iframe,#own{width:200px;height:200px;border:0;float:left;margin:4px}</style><div id="own"></div><main></main>
            """));
        var painted = new List<byte[]>();
        page.Client.MessageReceived += (_, message) =>
        {
            if (message.MessageID == "Page.screencastFrame")
            {
                lock (painted)
                {
                    painted.Add(message.MessageData.GetProperty("data").GetBytesFromBase64());
                }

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
            }
            """,
            creative, listedFrame, unlistedFrame);
        foreach (var id in new[] { "own", "listed", "unlisted", "srcdoc", "sealed", "scriptless", "friendly" })
        {
            await Screen.ExpectAsync(page, $"#{id}", Badge.Orange, masked: true);
        }

        await page.Client.SendAsync("Page.stopScreencast");
        lock (painted)
        {
            Assert.That(painted, Has.Count.GreaterThan(1));
            Assert.That(painted.Select(frame => new Screen(frame).FirstPixelOf(0xff00ff)), Is.All.Null);
        }
    }
}
