using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Runtime.Versioning;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Cli.Setup;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Platform;
using MyAdChoices.Proxy;

namespace MyAdChoices.Cli.Tests.Reporting;

/// <summary>What is wrong with an installation is said, with its remedy.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class HealthTests
{
    [TestCase(-3700, "has expired", "expired on")]
    [TestCase(30, "is not valid yet", "not valid until")]
    public async Task A_CA_outside_its_dates_is_named_by_status_doctor_and_the_log(int madeInDays, string fault, string finding)
    {
        await using var terminal = new Terminal();
        CertificateAuthority.LoadOrCreate(terminal.Folder.CertsFolder, new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(madeInDays)));

        await terminal.StartServiceAsync();

        Assert.That((await terminal.RunAsync("status")).Output, Does.Contain($"The CA {fault}").And.Contain("ca renew").And.Not.Contain("ca trust"));
        Assert.That(Checks(terminal).Authority(), Has.Property("Status").EqualTo(Health.Problem).And.Property("Detail").StartsWith(finding));
        Assert.That(SavedText.Read(Directory.GetFiles(terminal.Folder.LogsFolder).Single(), 1 << 20), Does.Contain($"The CA {fault}"));
    }

    [Test]
    public async Task Status_doctor_and_the_overview_say_whether_a_browser_has_come_through()
    {
        await using var terminal = new Terminal().WithHistory();
        await terminal.StartServiceAsync();
        using var dashboard = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await dashboard.GetStringAsync(Dashboard.DashboardServer.SignInUrl(terminal.Service.Address.DashboardPort, terminal.Folder.Token));
        var overview = $"http://127.0.0.1:{terminal.Service.Address.DashboardPort}/";
        using var client = new HttpClient(new SocketsHttpHandler { Proxy = new WebProxy("127.0.0.1", terminal.Service.Address.ProxyPort) });

        await client.GetAsync("http://by-a-program.test/");
        Assert.That((await terminal.RunAsync("doctor")).Output, Does.Contain("warning  Browser traffic: no browser has come through").And.Contain("Restart it"));
        Assert.That(await dashboard.GetStringAsync(overview), Does.Contain("No browser has come through"));

        client.DefaultRequestHeaders.UserAgent.ParseAdd("Mozilla/5.0 Firefox/140.0");
        await client.GetAsync("http://by-a-browser.test/");
        Assert.That((await terminal.RunAsync("status")).Output, Does.Contain("a browser last came through at").And.Not.Contain("Restart it"));
        Assert.That(await dashboard.GetStringAsync(overview), Does.Not.Contain("come through"));
    }

    [Test, Platform("Linux")]
    public async Task Status_gives_up_on_a_frozen_service()
    {
        await using var terminal = new Terminal();
        using var service = Process.Start(new ProcessStartInfo(Terminal.Executable, ["run", "--data-dir", terminal.Folder.Path]) { RedirectStandardOutput = true });
        try
        {
            await service.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2));
            await terminal.RunProgramAsync("sh", ["-c", $"kill -STOP {service.Id}"]);

            var status = await terminal.RunAsync("status");

            Assert.That((status.ExitCode, status.Error.Contains($"(process {service.Id}) does not answer", StringComparison.Ordinal)), Is.EqualTo((1, true)));
        }
        finally
        {
            service.Kill();
        }
    }

    [Test]
    public async Task An_oversized_tunnel_list_is_told_of()
    {
        await using var terminal = new Terminal();
        File.WriteAllLines(Path.Combine(terminal.Folder.Path, "tunnels.txt"), Enumerable.Range(0, 100_000).Select(number => $"bank-{number}.test"));

        var (status, list) = (await terminal.RunAsync("status"), await terminal.RunAsync("tunnels", "list"));

        Assert.That(new[] { status.Output, list.Error, Checks(terminal).Tunnels().Remedy }, Has.All.Contains("tunnels.txt is larger than the limit"));
    }

    [TestCase("127.0.0.1 localhost\n0.0.0.0 ads.test\n", Health.Ok)]
    [TestCase("<html>\n<p>Not found</p>\n", Health.Problem)]
    public async Task Doctor_tells_a_list_with_rules_from_one_without(string list, Health health)
    {
        await using var terminal = new Terminal();
        File.WriteAllText(terminal.Scratch.File("list"), list);

        Assert.That(Checks(terminal, $"Lists:Files={terminal.Scratch.File("list")}").Lists().Status, Is.EqualTo(health));
    }

    [Test, Platform("Linux"), SupportedOSPlatform("linux")]
    public async Task Doctor_starts_the_browser_and_quotes_one_that_fails()
    {
        await using var terminal = new Terminal();
        var broken = terminal.Scratch.File("broken");
        File.WriteAllText(broken, "#!/bin/sh\necho '[FATAL:zygote_host_impl_linux.cc] No usable sandbox!' >&2\necho '#0 stack' >&2\nexit 1\n");
        File.SetUnixFileMode(broken, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        Task<Finding> CheckAsync(string browser) => MachineChecks.RevisitBrowserAsync(Settings.Load(null, [$"Revisit:Browser={browser}"]), terminal.Folder);

        var (working, failing) = (await CheckAsync(TestChromium.Executable), await CheckAsync(broken));

        Assert.That((working.Status, failing.Status), Is.EqualTo((Health.Ok, Health.Problem)), working.Detail);
        Assert.That($"{failing.Detail} {failing.Remedy}", Does.Contain("No usable sandbox").And.Contain("from a package"));
        Assert.That(Directory.GetDirectories(terminal.Folder.Path, "trial*"), Is.Empty);
    }

    [Test, Platform("Linux", Reason = "Uses a sparse file.")]
    public async Task A_huge_recording_is_refused_before_it_takes_memory([Values] bool packed)
    {
        await using var terminal = new Terminal { Variables = { ["DOTNET_GCHeapHardLimit"] = "8000000" } };
        using (var file = File.Create(terminal.Scratch.File("huge.har")))
        {
            using var gzip = new GZipStream(file, CompressionLevel.Fastest);
            var megabyte = new byte[1 << 20];
            for (var written = 0; packed && written < 520; written++)
            {
                gzip.Write(megabyte);
            }

            file.SetLength(packed ? file.Length : 5L << 30);
        }

        Assert.That((await terminal.RunAsync("inspect", "har", terminal.Scratch.File("huge.har"))).Error, Does.Contain("larger than the limit of 512 MB"));
    }

    private static DataChecks Checks(Terminal terminal, params string[] settings) => new(terminal.Folder, Settings.Load(null, settings));
}
