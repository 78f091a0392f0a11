using System.Globalization;

namespace MyAdChoices.Platform;

/// <summary>The proxy auto-config (PAC) file, which tells browsers when to use the proxy.</summary>
public static class ProxyAutoConfig
{
    /// <summary>Local addresses go direct, and so does everything else while the proxy is down.</summary>
    public static string Script(int proxyPort)
    {
        using var template = new StreamReader(typeof(ProxyAutoConfig).Assembly.GetManifestResourceStream("proxy.pac")!);
        return template.ReadToEnd().Replace("PROXY_PORT", proxyPort.ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    public static string Address(int dashboardPort) => $"http://127.0.0.1:{dashboardPort}/proxy.pac";
}
