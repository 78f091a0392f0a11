using System.Diagnostics;
using System.Runtime.Versioning;
using MyAdChoices.EndToEnd.Tests.Installation;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Reading;

[Platform("Linux"), SupportedOSPlatform("linux")]
internal sealed class OcrHelperTests
{
    private static readonly string Banner = Path.Combine(AppContext.BaseDirectory, "Reading", "Cases", "parts", "health-words.png");

    [Test]
    public async Task It_reads_a_revisits_ads_too_and_ends_when_the_service_is_killed()
    {
        await using var rig = await Rig.StartAsync(["Revisit:Ratio=1", "Revisit:SiteGapSeconds=0"]);
        rig.Web.Serve("cdn.test", "/banner.png", context => context.Response.Body.WriteAsync(File.ReadAllBytes(Banner)).AsTask());
        await using var page = await rig.OpenAsync(rig.Serve("https://paper.test/football", $"""
            <!doctype html><title>Football results</title>
            <a href="https://{rig.Web.Networks[0].Host}/click?ad=1"><img width="300" height="250" src="https://cdn.test/banner.png"></a>
            """));
        await Eventually.HoldsAsync(() => rig.Web.Requests.Count(request => request.Host == "cdn.test") == 2, "the revisit");
        await Eventually.ReadAsync(() => rig.Product.RunAsync("status", "--json"), status => status.Contains("\"queued\": 0"), "the revisit's end");

        // A correction is answered only once everything before it is on the disk.
        await rig.Product.RunAsync("topics", "correct", "elsewhere.test", "travel/hotels");
        using var service = Process.GetProcessById(rig.Product.ProcessId);
        var children = Directory.GetDirectories($"/proc/{service.Id}/task").SelectMany(thread => Read($"{thread}/children").Split(' '))
            .Where(id => id != "").Select(int.Parse).ToLookup(id => Read($"/proc/{id}/cmdline").Contains("--ocr-helper"));
        Assert.That(Read($"/proc/{service.Id}/maps"), Does.Contain("onnxruntime").And.Not.Contain("SkiaSharp"));
        children[false].Select(Process.GetProcessById).ToList().ForEach(browser => browser.Kill(entireProcessTree: true));
        service.Kill();

        await Eventually.HoldsAsync(() => Read($"/proc/{children[true].Single()}/cmdline") == "", "the helper to end");
        await rig.Product.KillAsync();
        using var history = HistoryStore.Open(DataFolder.Open(rig.Product.DataDir).HistoryFile, TimeProvider.System, Logger.None);
        Assert.That(history.RevisitAds().Single().Topic, Does.StartWith("health-fitness/"));
    }

    [Test]
    public async Task Doctor_names_what_is_missing()
    {
        using var account = new Account();
        var copy = account.Folder("program");
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => Path.GetFileName(file) != "libSkiaSharp.so"))
        {
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        }

        async Task<string> FindingAsync() =>
            (await account.RunProgramAsync(Path.Combine(copy, "myadchoices"), "doctor")).Output.Split('\n').Single(line => line.Contains("OCR:"));

        Assert.That(await FindingAsync(), Does.StartWith("warning").And.EndWith("find-lines.onnx is missing"));
        Directory.CreateSymbolicLink(Path.Combine(copy, "ocr"), Path.Combine(AppContext.BaseDirectory, "ocr"));
        Assert.That(await FindingAsync(), Does.StartWith("warning").And.Contain("libSkiaSharp"));
    }

    /// <summary>Empty for a thread or process that has ended.</summary>
    private static string Read(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }
}
