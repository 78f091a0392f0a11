using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>A browser that has found the service down must not stay direct once it is up.</summary>
[Platform("Linux")]
[SupportedOSPlatform("linux")]
internal sealed class RestartTests
{
    private const string Page = "<!doctype html><meta http-equiv=refresh content=1><p>A page that keeps loading itself";

    [Test]
    public async Task With_sockets_from_systemd_a_request_made_while_it_is_down_waits_for_it()
    {
        await using var origin = await PlainOrigin.StartAsync(Page);
        using var account = new Account();
        using Socket proxy = Listening(), dashboard = Listening(), outdated = Listening();
        using var client = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", PortOf(proxy)) });
        using var direct = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        client.DefaultRequestHeaders.ConnectionClose = direct.DefaultRequestHeaders.ConnectionClose = true;

        foreach (var passed in new Socket[][] { [dashboard, proxy], [dashboard, proxy, outdated] })
        {
            var (page, pac) = (client.GetStringAsync("http://site.test/"), direct.GetStringAsync($"http://{dashboard.LocalEndPoint}/proxy.pac"));
            using var service = StartWith(passed, account, Settings(origin, PortOf(proxy), PortOf(dashboard)));
            try
            {
                Assert.That(await page, Is.EqualTo(Page));
                Assert.That(await pac, Does.Contain($"PROXY 127.0.0.1:{PortOf(proxy)}"));
                await account.RunProgramAsync("sh", "-c", $"kill -TERM {service.Id}");
                await service.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
            }
            finally
            {
                service.Kill();
            }
        }

        using var late = new TcpClient();
        Assert.That(() => late.Connect((IPEndPoint)outdated.LocalEndPoint), Throws.InstanceOf<SocketException>(), "An old port is closed.");
    }

    [Test]
    public async Task Chromium_that_started_before_the_service_and_then_saw_it_stop_comes_back_each_time()
    {
        await using var origin = await PlainOrigin.StartAsync(Page);
        using var account = new Account("gsettings");
        var settings = Settings(origin, FreePort(), FreePort());
        Assert.That((await account.RunProductAsync(["system-proxy", "on", .. settings])).ExitCode, Is.Zero);
        using var chromium = account.StartProgram(TestChromium.Executable,
        [
            "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update", "--no-first-run", "--password-store=basic",
            "--disable-features=HttpsUpgrades", "--disable-extensions", "--remote-debugging-port=0", $"--user-data-dir={account.Folder("chromium")}",
            $"--host-resolver-rules=MAP site.test 127.0.0.1:{origin.Port}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(), "http://site.test/",
        ]);
        try
        {
            chromium.BeginErrorReadLine();
            for (var start = 0; start < 2; start++)
            {
                var seen = origin.Requests;
                await Eventually.HoldsAsync(() => origin.Requests > seen + 1, "Chromium to go direct");
                await using var proxied = await PlainOrigin.StartAsync(Page);

                // Only the page counts: Chromium's own requests fail directly, and so try even a proxy that it has given up.
                var hostMap = $"Upstream:HostMap=site.test=127.0.0.1:{proxied.Port},*=nowhere.invalid";
                using var service = account.StartProgram(Product.Executable, ["run", .. settings, "--set", hostMap]);
                try
                {
                    await Eventually.HoldsAsync(() => proxied.Requests > 0, "Chromium to come through the proxy");
                    await Eventually.HoldsAsync(
                        async () => (await account.RunProgramAsync("gsettings", "get", "org.gnome.system.proxy", "autoconfig-url")).Output.EndsWith(".pac'\n", StringComparison.Ordinal),
                        "the usual address");
                }
                finally
                {
                    service.Kill();
                    await service.WaitForExitAsync();
                }
            }
        }
        finally
        {
            chromium.Kill(entireProcessTree: true);
            await chromium.WaitForExitAsync();
        }
    }

    private static string[] Settings(PlainOrigin origin, int proxyPort, int dashboardPort) =>
    [
        .. new[]
        {
            $"Proxy:Port={proxyPort}", $"Dashboard:Port={dashboardPort}", "Lists:AutoUpdate=false", "Revisit:Ratio=0",
            $"Upstream:HostMap=*=127.0.0.1:{origin.Port}",
        }.SelectMany(setting => new[] { "--set", setting }),
    ];

    /// <summary>Passes the sockets as systemd does: from descriptor 3 on, and named in two variables.</summary>
    private static Process StartWith(Socket[] sockets, Account account, string[] settings)
    {
        var copies = sockets.Select(socket => InheritableCopy((int)socket.Handle)).ToList();
        var moves = string.Join(' ', copies.Select((copy, index) => $"{3 + index}<&{copy}"));
        var service = account.StartProgram(
            "bash", ["-c", $"LISTEN_PID=$$ LISTEN_FDS={sockets.Length} exec \"$0\" \"$@\" {moves}", Product.Executable, "run", .. settings]);
        copies.ForEach(copy => _ = Close(copy));
        return service;
    }

    private static Socket Listening()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, FreePort()));
        socket.Listen();
        return socket;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return PortOf(listener.Server);
    }

    private static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint).Port;

    [DllImport("libc", EntryPoint = "dup")]
    private static extern int InheritableCopy(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
