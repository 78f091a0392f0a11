using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Population;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Pages;

internal sealed class ConsentTests
{
    private readonly List<string> _bodies = [];
    private TemporaryFolder _folder;
    private PopulationServer _server;
    private HttpClient _toServer;
    private WebApplication _wire;
    private RunningDashboard _dashboard;

    [SetUp]
    public async Task StartAsync()
    {
        _bodies.Clear();
        _folder = new TemporaryFolder();
        _server = await PopulationServer.StartAsync(
            new PopulationServerOptions(_folder.Path, new IPEndPoint(IPAddress.Loopback, 0)), TimeProvider.System, Serilog.Core.Logger.None);
        _toServer = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = _server.Address };

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _wire = builder.Build();
        _wire.Run(RelayAsync);
        await _wire.StartAsync();
        _dashboard = await RunningDashboard.StartAsync(historySize: 100, hostMap: $"*={new Uri(_wire.Urls.Single()).Authority}");
    }

    [TearDown]
    public async Task StopAsync()
    {
        await _dashboard.DisposeAsync();
        await _wire.DisposeAsync();
        _toServer.Dispose();
        await _server.DisposeAsync();
        _folder.Dispose();
    }

    [Test]
    public async Task Joining_sends_what_was_on_screen_and_forgetting_everything_withdraws_it()
    {
        var onScreen = _dashboard.Engine.Population.Show().Summary.ToJson();
        var receipt = await ReceiptAsync();
        var now = DateTimeOffset.UtcNow;
        await _dashboard.Engine.ImportAsync([.. Enumerable.Range(0, 50).Select(page => new VisitRecord(0, now.AddSeconds(-page), "a.test", "health-fitness/cancer", []))]);
        Assert.That(await ReceiptAsync(), Is.Not.EqualTo(receipt));

        Assert.That(await JoinAsync(receipt), Does.Contain("your summary was sent").And.Contain("See what is sent"));
        Assert.That((_bodies.Single(), _server.Contributors), Is.EqualTo((onScreen, 1)));

        Assert.That(await _dashboard.SubmitAsync("/forget/everything", "sure=on"), Does.Contain("holds no summary"));
        Assert.That(_server.Contributors, Is.Zero);
    }

    [Test]
    public async Task A_summary_shown_before_an_erasure_is_not_sent_after_it()
    {
        var receipt = await ReceiptAsync();
        await _dashboard.Engine.ForgetAsync(_dashboard.Engine.History.Visits()[0].Site);

        Assert.That(await JoinAsync(receipt), Does.Contain("out of date"));
        Assert.That(_bodies, Is.Empty);
    }

    [Test]
    public async Task A_deletion_still_owed_by_another_server_does_not_make_a_sent_summary_unsent()
    {
        var owed = $$"""{"server": "https://gone.test/", "id": "{{Contribution.NewId()}}", "since": "{{DateTimeOffset.UtcNow:O}}"}""";
        await File.WriteAllTextAsync(Path.Combine(_dashboard.Engine.Folder.Path, "population.json"), $$"""{"joined": null, "pendingDeletions": [{{owed}}]}""");
        await _dashboard.RestartAsync();

        Assert.That(await JoinAsync(await ReceiptAsync()), Does.Contain("your summary was sent").And.Contain("not yet confirmed the deletion"));
    }

    private Task<string> JoinAsync(string receipt) =>
        _dashboard.SubmitAsync("/population/join", $"server={_wire.Urls.Single()}", $"shown={receipt}", "back=/settings");

    private async Task<string> ReceiptAsync() => WebUtility.HtmlDecode(
        RunningDashboard.Parse(await _dashboard.Owner.GetStringAsync("/settings/population")).SelectSingleNode("//input[@name='shown']").GetAttributeValue("value", ""));

    private async Task RelayAsync(HttpContext http)
    {
        using var reader = new StreamReader(http.Request.Body);
        using var request = new HttpRequestMessage(new HttpMethod(http.Request.Method), http.Request.Path.Value);
        if (await reader.ReadToEndAsync() is { Length: > 0 } body)
        {
            _bodies.Add(body);
            request.Content = new StringContent(body, System.Text.Encoding.UTF8, "application/json");
        }

        using var answer = await _toServer.SendAsync(request);
        (http.Response.StatusCode, http.Response.ContentType) = ((int)answer.StatusCode, answer.Content.Headers.ContentType?.ToString());
        await answer.Content.CopyToAsync(http.Response.Body);
    }
}
