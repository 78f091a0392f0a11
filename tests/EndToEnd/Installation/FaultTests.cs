using System.Diagnostics;
using System.Runtime.Versioning;
using MyAdChoices.DemoWeb;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>Whatever happens to the data folder, pages go on loading.</summary>
internal sealed class FaultTests
{
    private DemoWebServer _web;
    private Product _product;

    private string HistoryFile => Path.Combine(_product.DataDir, "history.db");

    [SetUp]
    public async Task CreateAsync() => _product = new Product(_web = await DemoWebServer.StartAsync());

    [TearDown]
    public async Task DeleteAsync()
    {
        await _product.DisposeAsync();
        await _web.DisposeAsync();
    }

    [Test]
    public async Task A_second_instance_is_refused_and_the_first_goes_on()
    {
        await _product.StartAsync();
        var second = await _product.TryAsync("run");
        Assert.That((second.ExitCode, second.Error.Contains("already runs", StringComparison.Ordinal)), Is.EqualTo((1, true)));
        Assert.That((await _product.TryAsync("ca", "renew", "--dry-run")).Error, Does.Contain("Stop it"));
        await VisitAsync(1);
    }

    [Test]
    public async Task A_damaged_database_is_set_aside_and_told_of()
    {
        Directory.CreateDirectory(_product.DataDir);
        await File.WriteAllTextAsync(HistoryFile, "This was once a database.");

        await _product.StartAsync();
        await VisitAsync(1);
        await Eventually.HoldsAsync(() => HistoryHealth.Of(HistoryFile).FormatVersion == 2, "a new database");

        Assert.That(await _product.KillAsync(), Does.Contain("damaged").And.Contain("set aside"));
        Assert.That(await File.ReadAllTextAsync(HistoryHealth.Of(HistoryFile).SetAside.Single()), Is.EqualTo("This was once a database."));
    }

    [Test]
    public async Task A_newer_database_stops_the_start_and_is_left_untouched()
    {
        Directory.CreateDirectory(_product.DataDir);
        using (var database = new LiteDB.LiteDatabase(HistoryFile))
        {
            database.UserVersion = 3;
        }

        var before = await File.ReadAllBytesAsync(HistoryFile);
        var result = await _product.TryAsync("run");

        Assert.That((result.ExitCode, result.Error.Contains("newer MyAdChoices", StringComparison.Ordinal)), Is.EqualTo((1, true)));
        Assert.That(await File.ReadAllBytesAsync(HistoryFile), Is.EqualTo(before));
    }

    [Test]
    [Platform("Linux")]
    [SupportedOSPlatform("linux")]
    public async Task On_a_full_disk_pages_load_rules_stay_and_the_history_catches_up()
    {
        using var disk = await SmallDisk.MountAsync();
        Directory.CreateSymbolicLink(_product.DataDir, disk.Path);
        await _product.RunAsync("policy", "add", "block", "--site", "before.test");
        await _product.StartAsync();
        await Eventually.HoldsAsync(() => File.Exists(HistoryFile), "a database");

        // The first start on a full disk must work as well as a disk that fills later.
        disk.Fill();
        await VisitAsync(1);
        await _product.KillAsync();
        disk.Fill();
        using var service = Process.Start(new ProcessStartInfo(Product.Executable,
            ["run", "--data-dir", _product.DataDir, .. _web.WriteSettings(disk.Outside).Concat(["Proxy:Port=0", "Dashboard:Port=0", "Revisit:Ratio=0"])
                .SelectMany(setting => new[] { "--set", setting })])
        { RedirectStandardOutput = true, RedirectStandardError = true });
        try
        {
            var port = int.Parse((await service.StandardOutput.ReadLineAsync())?.Split(':')[^1] ?? await service.StandardError.ReadToEndAsync(), null);
            disk.Fill();
            await VisitAsync(2, port);
            await ReadUntilAsync(service.StandardError, "the disk is full").WaitAsync(TimeSpan.FromMinutes(2));
            await VisitAsync(3, port);
            Assert.That((await _product.TryAsync("policy", "add", "block", "--site", "during.test")).ExitCode, Is.EqualTo(1));

            disk.Empty();
            await Process.Start("sh", ["-c", $"kill -TERM {service.Id}"]).WaitForExitAsync();
            await service.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
            Assert.That(service.ExitCode, Is.Zero);
        }
        finally
        {
            service.Kill();
        }

        Assert.That(await _product.RunAsync("policy", "list"), Does.Contain("before.test").And.Not.Contain("during.test"));
        using var history = HistoryStore.Open(HistoryFile, TimeProvider.System, Logger.None);
        Assert.That(history.Visits().Select(visit => visit.Site), Does.Contain(_web.Publishers[2].Host));
    }

    private static async Task ReadUntilAsync(StreamReader lines, string text)
    {
        while (!(await lines.ReadLineAsync() ?? throw new EndOfStreamException($"The service ended without saying \"{text}\"."))
            .Contains(text, StringComparison.Ordinal))
        {
        }
    }

    private async Task VisitAsync(int publisher, int? proxyPort = null)
    {
        using var client = Visitor.Through(proxyPort ?? _product.ProxyPort, _product.Authority.Certificate);
        Assert.That(await client.GetStringAsync(_web.Publishers[publisher].Url), Does.Contain("</html>"));
    }
}
