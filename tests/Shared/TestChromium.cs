using PuppeteerSharp;

namespace MyAdChoices.Testing;

/// <summary>Starts a headless Chromium that can reach nothing but loopback.</summary>
internal static class TestChromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe", "msedge.exe"];

    public static string Executable { get; } =
        Environment.GetEnvironmentVariable("TEST_CHROMIUM")
        ?? OnPath(Names)
        ?? throw new FileNotFoundException("No Chromium on the PATH. Install it, or set TEST_CHROMIUM to its executable.");

    public static string? OnPath(params string[] names) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public static Task<IBrowser> LaunchThroughProxyAsync(int proxyPort, string leafKeyPin, params string[] arguments) =>
        LaunchAsync([$"--proxy-server=127.0.0.1:{proxyPort}", $"--ignore-certificate-errors-spki-list={leafKeyPin}", .. arguments]);

    public static Task<IBrowser> LaunchAsync(params string[] arguments) =>
        Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Executable,
            Headless = true,
            Timeout = 120_000,
            DefaultViewport = new ViewPortOptions { Width = 1280, Height = 900 },
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
                .. arguments.Any(argument => argument.StartsWith("--host-resolver-rules", StringComparison.Ordinal))
                    ? Array.Empty<string>()
                    : ["--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost\""],
                // Chromium refuses to start as root with its sandbox on.
                .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
                .. arguments,
            ],
        });
}
