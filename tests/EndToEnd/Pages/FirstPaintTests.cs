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
        var painted = new List<(double Seconds, byte[] Png)>();
        page.Client.MessageReceived += (_, message) =>
        {
            if (message.MessageID == "Page.screencastFrame")
            {
                lock (painted)
                {
                    painted.Add((message.MessageData.GetProperty("metadata").GetProperty("timestamp").GetDouble(), message.MessageData.GetProperty("data").GetBytesFromBase64()));
                }

                _ = page.Client.SendAsync("Page.screencastFrameAck", new { sessionId = message.MessageData.GetProperty("sessionId").GetInt32() });
            }
        };
        await page.Client.SendAsync("Page.startScreencast", new { format = "png" });

        var addedAt = await page.EvaluateFunctionAsync<double>(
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
              return Date.now() / 1000;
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

            // The promise is for five seconds, which a busy machine may use up.
            Assert.That(painted.Where(frame => frame.Seconds < addedAt + 4.5).Select(frame => new Screen(frame.Png).FirstPixelOf(0xff00ff)), Is.All.Null);
        }
    }
}
