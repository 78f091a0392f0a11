using System.Net;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace MyAdChoices.Population.Tests;

public class ServerTests
{
    private TemporaryFolder _folder;
    private FakeTimeProvider _time;
    private SocketsHttpHandler _handler;
    private PopulationServer _server;

    private PopulationServerOptions Options => new(_folder.Path, new IPEndPoint(IPAddress.Loopback, 0));

    private PopulationClient Client => new(_handler, _server.Address);

    [SetUp]
    public async Task Start()
    {
        _folder = new TemporaryFolder();
        _time = new FakeTimeProvider();
        _handler = new SocketsHttpHandler { UseProxy = false };
        _server = await PopulationServer.StartAsync(Options, _time, Logger.None);
    }

    [TearDown]
    public async Task Stop()
    {
        await _server.DisposeAsync();
        _handler.Dispose();
        _folder.Dispose();
    }

    [Test]
    public async Task Figures_appear_with_the_twentieth_contributor_and_survive_a_restart()
    {
        await JoinManyAsync(19);
        Assert.That(await Client.GetFiguresAsync(default), Is.EqualTo(new PopulationFigures(19)));

        await Client.ContributeAsync(Reader(topic: 1, 2.0), default);
        await RestartAsync(Options);
        var figures = await Client.GetFiguresAsync(default);

        Assert.That(figures.Profile.Take(3), Is.EqualTo(new[] { (19 + (1.0 / 32)) / 21, (1 + (1.0 / 32)) / 21, 1.0 / 32 / 21 }).Within(1e-12));
        Assert.That(new[] { 0, 0.1, 1.04, 2, 9 }.Select(figures.PercentileOf), Is.EqualTo(new[] { 0, 2.5, 47.5, 97.5, 100 }));
    }

    [Test]
    public async Task A_contributor_with_many_selectors_weighs_no_more_than_another()
    {
        await JoinManyAsync(19);
        var figures = await Client.ContributeAsync(Reader(0, [.. Enumerable.Repeat(9.0, 100)]), default);

        Assert.That(figures.PercentileOf(8), Is.EqualTo(95));
    }

    [Test]
    public async Task A_later_contribution_replaces_the_earlier()
    {
        await JoinManyAsync(19);
        var first = Reader(topic: 5, 30);
        await Client.ContributeAsync(first, default);
        var figures = await Client.ContributeAsync(Reader(topic: 6, 3) with { Id = first.Id }, default);

        Assert.That(figures.Contributors, Is.EqualTo(20));
        Assert.That(figures.Profile[5], Is.EqualTo(figures.Profile[7]).And.LessThan(figures.Profile[6]));
        Assert.That(figures.Quantiles[^1], Is.EqualTo(3));
    }

    [Test]
    public async Task Leaving_erases_the_contribution_from_the_files_which_never_hold_its_id()
    {
        await JoinManyAsync(5);
        var mine = Reader(3, 11.1, 12.2, 13.3, 14.4);
        var stored = MemoryMarshal.AsBytes(Entry.Of(mine).Tenths.AsSpan()).ToArray();
        await Client.ContributeAsync(mine, default);
        await RestartAsync(Options);
        await Client.ContributeAsync(mine, default);
        Assert.That((FilesHold(stored), FilesHold(Encoding.ASCII.GetBytes(mine.Id)), FilesHold(Convert.FromHexString(mine.Id))),
            Is.EqualTo((true, false, false)));

        await Client.LeaveAsync(mine.Id, default);
        await Client.LeaveAsync(mine.Id, default);

        Assert.That(_server.Contributors, Is.EqualTo(5));
        Assert.That(FilesHold(stored), Is.False);
    }

    [Test]
    public async Task A_contribution_that_is_not_renewed_expires()
    {
        var renewed = Reader(0);
        await JoinManyAsync(3);
        await Client.ContributeAsync(renewed, default);
        _time.Advance(TimeSpan.FromDays(PopulationServer.LifetimeDays));
        await RestartAsync(Options);
        Assert.That((await Client.ContributeAsync(renewed, default)).Contributors, Is.EqualTo(4));

        _time.Advance(TimeSpan.FromDays(1));

        Assert.That(() => _server.Contributors, Is.EqualTo(1).After(30_000, 20));
    }

    [TestCase("\"profile\":[1,", "\"profile\":[0.5,", "add up to 0.5")]
    [TestCase("\"profile\":[1,0,", "\"profile\":[2,-1,", "from 0 to 1")]
    [TestCase("\"profile\":[1,", "\"profile\":[1e999,", "")]
    [TestCase("\"profile\":[1,0,", "\"profile\":[1,", "31 shares")]
    [TestCase("\"profile\":[1,", "\"profile\":[\"NaN\",", "number arrays")]
    [TestCase("\"uniqueness\":[]", "\"uniqueness\":[-1]", "from 0 to 32 bits")]
    [TestCase("\"uniqueness\":[]", "\"uniqueness\":null", "number arrays")]
    [TestCase(",\"uniqueness\":[]", "", "number arrays")]
    [TestCase("\"id\":\"", "\"id\":\"<", "hexadecimal")]
    [TestCase("}", "", "JSON object")]
    public async Task What_is_no_contribution_is_refused_with_the_reason(string good, string bad, string reason)
    {
        var (status, problem) = await PostAsync(Reader(0).ToJson().Replace(good, bad, StringComparison.Ordinal));

        Assert.That((status, _server.Contributors), Is.EqualTo((HttpStatusCode.BadRequest, 0)));
        Assert.That(problem, Is.Not.Empty.And.Contains(reason));
    }

    [Test]
    public async Task An_oversized_body_and_a_form_are_refused_with_the_reason()
    {
        Assert.That(await PostAsync(Reader(0).ToJson() + new string(' ', 9000)),
            Is.EqualTo((HttpStatusCode.RequestEntityTooLarge, "The body is over the limit of 8192 bytes.")));
        Assert.That(await PostAsync(Reader(0).ToJson(), type: "text/plain"),
            Is.EqualTo((HttpStatusCode.UnsupportedMediaType, "Send the body as application/json.")));
        Assert.That(_server.Contributors, Is.Zero);
    }

    [Test]
    public async Task A_flood_is_refused_until_it_stops_whatever_address_it_claims()
    {
        await RestartAsync(Options with { RequestsPerMinute = 3 });
        await JoinManyAsync(3);

        Assert.That(await PostAsync(Reader(0).ToJson(), forwardedFor: "192.0.2.1"),
            Is.EqualTo((HttpStatusCode.TooManyRequests, "Your address is over the limit of 3 requests a minute. Try again in 20 s.")));
        _time.Advance(TimeSpan.FromSeconds(20));
        Assert.That((await Client.GetFiguresAsync(default)).Contributors, Is.EqualTo(3));
    }

    [Test]
    public async Task Behind_a_proxy_each_network_may_add_only_so_many_contributors()
    {
        await RestartAsync(Options with { BehindProxy = true, NewContributorsPerDay = 1 });
        var first = Reader(0).ToJson();
        await PostAsync(first, forwardedFor: "2001:db8::1");

        Assert.That((await PostAsync(Reader(0).ToJson(), forwardedFor: "2001:db8::2")).Problem, Does.Contain("1 new contributors a day"));
        Assert.That((await PostAsync(first, forwardedFor: "2001:db8::1")).Status, Is.EqualTo(HttpStatusCode.OK));
        Assert.That((await PostAsync(Reader(0).ToJson(), forwardedFor: "2001:db8:1::1")).Status, Is.EqualTo(HttpStatusCode.OK));
    }

    [Test]
    public async Task A_full_server_says_so()
    {
        await RestartAsync(Options with { MaxContributors = 2 });

        Assert.That(() => JoinManyAsync(3), Throws.TypeOf<PopulationException>().With.Message.Contains("refused: It is full"));
    }

    [Test]
    public void A_second_server_cannot_take_the_folder_or_the_port()
    {
        using var other = new TemporaryFolder();

        Assert.That(() => PopulationServer.StartAsync(Options, _time, Logger.None),
            Throws.TypeOf<PopulationException>().With.Message.Contains("in use by another"));
        Assert.That(() => PopulationServer.StartAsync(new(other.Path, new IPEndPoint(IPAddress.Loopback, _server.Address.Port)), _time, Logger.None),
            Throws.TypeOf<PopulationException>().With.Message.Contains("Cannot listen"));
    }

    [TestCase(100)]
    [TestCase(40_000)]
    public void A_foreign_database_is_named_and_left_alone(int length)
    {
        using var other = new TemporaryFolder();
        var (path, content) = (Path.Combine(other.Path, PopulationServer.DatabaseName), new string('x', length));
        File.WriteAllText(path, content);

        Assert.That(() => PopulationServer.StartAsync(Options with { Folder = other.Path }, _time, Logger.None),
            Throws.TypeOf<PopulationException>().With.Message.Contains("could not be read"));
        Assert.That(File.ReadAllText(path), Is.EqualTo(content));
    }

    private static Contribution Reader(int topic, params double[] bits) =>
        new(Contribution.NewId(), [.. Enumerable.Range(0, 32).Select(index => index == topic ? 1.0 : 0)], bits);

    private async Task JoinManyAsync(int count)
    {
        for (var person = 1; person <= count; person++)
        {
            await Client.ContributeAsync(Reader(topic: 0, person / 10.0), default);
        }
    }

    private async Task RestartAsync(PopulationServerOptions options)
    {
        await _server.DisposeAsync();
        _server = await PopulationServer.StartAsync(options, _time, Logger.None);
    }

    private bool FilesHold(byte[] bytes) => Directory.GetFiles(_folder.Path, "*.db").Any(path =>
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var content = new byte[file.Length];
        file.ReadExactly(content);
        return content.AsSpan().IndexOf(bytes) >= 0;
    });

    private async Task<(HttpStatusCode Status, string Problem)> PostAsync(string body, string type = "application/json", string forwardedFor = null)
    {
        using var http = new HttpClient(_handler, disposeHandler: false);
        if (forwardedFor is not null)
        {
            http.DefaultRequestHeaders.Add("X-Forwarded-For", forwardedFor);
        }

        using var response = await http.PostAsync(new Uri(_server.Address, Protocol.ContributePath), new StringContent(body, Encoding.UTF8, type));
        using var answer = JsonDocument.Parse(await response.Content.ReadAsStringAsync());
        return (response.StatusCode, answer.RootElement.TryGetProperty("problem", out var problem) ? problem.GetString() : null);
    }
}
