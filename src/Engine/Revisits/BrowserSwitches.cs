namespace MyAdChoices.Engine.Revisits;

/// <summary>The command line of the revisit browser.</summary>
internal static class BrowserSwitches
{
    /// <summary>Without this, Chromium reaches loopback and link-local addresses directly, past the proxy and its guard.</summary>
    public const string BypassNothing = "<-loopback>";

    private const int MaxHeaderLength = 512;

    /// <summary>The pop-up blocker stays on.</summary>
    public static IEnumerable<string> Common =>
    [
        "--headless", "--no-startup-window", "--window-size=1280,900", "--mute-audio", "--disable-gpu",

        // Only a revisit's own context is given the real proxy. What the browser requests for itself goes to one that has no address.
        "--proxy-server=nowhere.invalid:80", $"--proxy-bypass-list={BypassNothing}", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--webrtc-ip-handling-policy=disable_non_proxied_udp", "--force-webrtc-ip-handling-policy=disable_non_proxied_udp", "--disable-quic",

        // An ad blocker that is installed for all users would hide the very ads that a revisit is for.
        "--disable-extensions", "--disable-component-extensions-with-background-pages", "--disable-default-apps",
        "--no-first-run", "--no-default-browser-check", "--disable-background-networking", "--disable-component-update", "--disable-sync",
        "--disable-breakpad", "--disable-domain-reliability", "--no-pings", "--deny-permission-prompts", "--password-store=basic",
        "--disable-dev-shm-usage", "--disable-features=AutofillServerCommunication,MediaRouter,OptimizationHints,Translate",

        // Under an elevated or shimmed parent on Windows, Chrome and Edge would start themselves anew, and lose the pipes.
        "--do-not-de-elevate", "--edge-skip-compat-layer-relaunch",

        // Chromium refuses to start as root with its sandbox on.
        .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
    ];

    /// <summary>The user agent is a switch, so that it holds in every frame and worker.</summary>
    public static IEnumerable<string> For(RevisitTarget target, string leafKeyPin) =>
    [
        .. Common,
        $"--ignore-certificate-errors-spki-list={leafKeyPin}",
        .. Switch("--user-agent", HeaderValue(target.UserAgent)),
        .. Switch("--accept-lang", Languages(HeaderValue(target.AcceptLanguage))),
    ];

    /// <summary>The value, if it is short, printable ASCII.</summary>
    public static string? HeaderValue(string? value) =>
        value is { Length: > 0 and <= MaxHeaderLength } && !value.AsSpan().ContainsAnyExceptInRange(' ', '~') ? value : null;

    /// <summary>Chromium takes the bare list, and adds the weights itself.</summary>
    private static string? Languages(string? header) =>
        header is null ? null : string.Join(',', header.Split(',').Select(entry => entry.Split(';')[0].Trim()));

    private static string[] Switch(string name, string? value) => value is null ? [] : [$"{name}={value}"];
}
