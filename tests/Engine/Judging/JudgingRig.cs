using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.PageChannel;
using MyAdChoices.Policies;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Judging;

internal enum Paint
{
    Shown,
    Covered,
    Masked,
}

/// <summary>A page that the rig has open, as its script would know it.</summary>
internal sealed record Tab(string Id, string Url);

/// <summary>The whole engine on a fake clock, behind its real proxy. The rig plays the browser and every site.</summary>
internal sealed class JudgingRig : IAsyncDisposable
{
    public const string Network = "ads.test";
    public const string HealthWords = "Diabetes care: insulin, blood sugar tests and doctors who treat diabetes";
    public const string HotelWords = "Book hotel rooms: five-star hotels and resorts with free cancellation";

    private const string Reserved = "https://overlay.myadchoices.invalid";

    private readonly TemporaryFolder _scratch = new();
    private readonly ConcurrentDictionary<string, RequestDelegate> _sites = new();
    private readonly WebApplication _web;
    private readonly string[] _settings;
    private HttpClient _browser;

    private JudgingRig(string[] settings)
    {
        _settings = settings;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _web = builder.Build();
        _web.Run(context =>
        {
            Requested.Enqueue(context.Request.Host.Host);
            return _sites.GetValueOrDefault(context.Request.Host.Host, Page("Hello"))(context);
        });
    }

    public FakeTimeProvider Clock { get; private set; } = new(DateTimeOffset.UtcNow);

    public AdEngine Engine { get; private set; }

    public ConcurrentQueue<string> Requested { get; } = new();

    public string DataDir => _scratch.File("data");

    public static async Task<JudgingRig> StartAsync(params string[] settings)
    {
        var rig = new JudgingRig(settings);
        await rig._web.StartAsync();
        await File.WriteAllTextAsync(rig._scratch.File("list.txt"), $"||{Network}^\n");
        await rig.RestartAsync();
        return rig;
    }

    public static RequestDelegate Page(string words) => context =>
    {
        context.Response.ContentType = "text/html";
        return context.Response.WriteAsync($"<!doctype html><title>{words}</title><h1>{words}</h1><p>{words}. {words}.");
    };

    public async Task RestartAsync(TimeSpan later = default, bool awaitsHistory = true)
    {
        await StopAsync();
        Clock = new FakeTimeProvider(Clock.GetUtcNow() + later);
        string[] settings =
        [
            "Proxy:Port=0", "Lists:AutoUpdate=false", "Revisit:Ratio=0", $"Lists:Files={_scratch.File("list.txt")}",
            $"Upstream:HostMap=*=127.0.0.1:{new Uri(_web.Urls.Single()).Port}", .. _settings,
        ];
        Engine = new AdEngine(DataFolder.Open(DataDir), Settings.Load(null, settings), Logger.None, Clock);
        await Engine.StartProxyAsync(() => 1);
        await (awaitsHistory ? Engine.Loaded : Task.CompletedTask);

        var trust = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
        (trust.VerificationTime, trust.VerificationTimeIgnored) = (Clock.GetLocalNow().LocalDateTime, false);
        trust.CustomTrustStore.Add(CertificateAuthority.LoadOrCreate(Engine.Folder.CertsFolder, Clock).Certificate);
        var proxy = new WebProxy("127.0.0.1", Engine.ProxyPort.Value);
        _browser = new HttpClient(new SocketsHttpHandler { Proxy = proxy, SslOptions = { CertificateChainPolicy = trust } });
    }

    public async Task StopAsync()
    {
        _browser?.Dispose();
        await (Engine?.DisposeAsync() ?? ValueTask.CompletedTask);
        Engine = null;
    }

    public void Serve(string host, RequestDelegate answer) => _sites[host] = answer;

    /// <summary>The site answers once the returned source is completed.</summary>
    public TaskCompletionSource ServeLater(string host, string words)
    {
        var mayAnswer = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Serve(host, async context =>
        {
            await mayAnswer.Task.WaitAsync(context.RequestAborted);
            await Page(words)(context);
        });
        return mayAnswer;
    }

    public void Block(Rule rule) => Engine.Policy.Update(policy => policy.Add(rule));

    /// <summary>Gives the page as the browser gets it.</summary>
    public async Task<string> LoadAsync(string url)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url) { Headers = { { "Sec-Fetch-Dest", "document" }, { "Accept", "text/html" } } };
        using var response = await _browser.SendAsync(request);
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }

    public async Task<Tab> OpenAsync(string site)
    {
        var tab = new Tab(NewId(), $"http://{site}/{NewId()}");
        await LoadAsync(tab.Url);
        await SendAsync(tab, "question", new { hello = true });
        return tab;
    }

    /// <summary>Reports an ad that leads to <paramref name="advertiser"/>, and returns its id.</summary>
    public async Task<string> ShowAdAsync(Tab tab, string advertiser, string words = "Click here", string id = null)
    {
        string[] clicks = [$"http://{Network}/click?adurl={Uri.EscapeDataString($"http://{advertiser}/")}"];
        id ??= NewId();
        await SendAsync(tab, "sighting", new { sighting = new { id, clicks, html = "", text = words } });
        return id;
    }

    public async Task<JsonElement> SendAsync(Tab tab, string type, object content)
    {
        var message = JsonSerializer.SerializeToNode(content);
        (message["type"], message["page"], message["url"], message["top"]) = (type, tab.Id, tab.Url, true);
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{Reserved}/report") { Content = JsonContent.Create(message) };
        request.Headers.Add("Origin", new Uri(tab.Url).GetLeftPart(UriPartial.Authority));
        using var response = await _browser.SendAsync(request);
        return await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
    }

    /// <summary>A request that the tab's page makes of another site.</summary>
    public async Task CallAsync(Tab tab, string url)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url) { Headers = { { "Sec-Fetch-Dest", "empty" }, { "Referer", tab.Url } } };
        using var response = await _browser.SendAsync(request);
        response.EnsureSuccessStatusCode();
    }

    public async Task<Paint> PaintOfAsync(string id)
    {
        var picture = await _browser.GetByteArrayAsync($"{Reserved}/overlay/{id}");
        return picture.SequenceEqual(OverlayPicture.Cover) ? Paint.Covered
            : Enum.GetValues<AdClass>().Any(adClass => picture.SequenceEqual(OverlayPicture.Of(adClass, masked: true))) ? Paint.Masked
            : Paint.Shown;
    }

    public Task ExpectAsync(string id, Paint paint) => Eventually.ReadAsync(() => PaintOfAsync(id), seen => seen == paint, $"the ad {paint}");

    public Task<AdRecord> RecordAsync(string id, Func<AdRecord, bool> accept = null) =>
        Eventually.ReadAsync(() => Task.FromResult(Engine.History.FindAd(id)), ad => ad is not null && accept?.Invoke(ad) != false, "the ad's record");

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _web.DisposeAsync();
        _scratch.Dispose();
    }

    private static string NewId() => Guid.NewGuid().ToString("N");
}
