using PuppeteerSharp;

namespace MyAdChoices.EndToEnd.Tests.Demo;

/// <summary>A stand-in for the person's browser: the real Chromium, whose window goes nowhere and which a test can attach to.</summary>
internal sealed class WindowedBrowser : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public WindowedBrowser()
    {
        File.WriteAllText(Executable, $"""
            #!/bin/sh
            printf '%s\n' "$@" > '{_folder.File("arguments")}'
            export HOME='{_folder.Path}'
            exec '{TestChromium.Executable}' --ozone-platform=headless --disable-gpu --disable-extensions --remote-debugging-port=0 \
              --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1' "$@"
            """);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Executable, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    public string Executable => _folder.File("browser");

    public string[] Arguments => File.Exists(_folder.File("arguments")) ? File.ReadAllLines(_folder.File("arguments")) : [];

    public string? Profile => Arguments.FirstOrDefault(argument => argument.StartsWith("--user-data-dir=", StringComparison.Ordinal))?.Split('=', 2)[1];

    /// <summary>Waits for a tab to show a page whose address starts so.</summary>
    public static async Task<IPage> TabAsync(IBrowser browser, string url)
    {
        var target = await browser.WaitForTargetAsync(
            target => target.Type == TargetType.Page && target.Url.StartsWith(url, StringComparison.Ordinal) && !target.Url.Contains("sign-in"),
            new WaitForOptions { Timeout = 120_000 });
        return await target.PageAsync();
    }

    public async Task<IBrowser> AttachAsync()
    {
        var lines = await Eventually.ReadAsync(
            async () => $"{Profile}/DevToolsActivePort" is var file && File.Exists(file) ? await File.ReadAllLinesAsync(file) : [],
            read => read.Length == 2,
            "a running browser");
        return await Puppeteer.ConnectAsync(new ConnectOptions { BrowserWSEndpoint = $"ws://127.0.0.1:{lines[0]}{lines[1]}", DefaultViewport = null });
    }

    public void Dispose() => _folder.Dispose();
}
