using System.Net;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Population;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Sharing;

public class PopulationMembershipTests
{
    private TemporaryFolder _folder;
    private FakeTimeProvider _time;
    private Wire _wire;
    private PopulationServer _server;
    private Ledger _ledger;
    private PopulationMembership _membership;
    private long _visits;

    [SetUp]
    public async Task Start()
    {
        _folder = new TemporaryFolder();
        _time = new FakeTimeProvider(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));
        _wire = new Wire();
        _server = await PopulationServer.StartAsync(new(_folder.File("server"), new IPEndPoint(IPAddress.Loopback, 0)), _time, Logger.None);
        _ledger = new Ledger([.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)], id => id, new DetectionOptions(), [1]);
        _membership = new PopulationMembership(_folder.Path, _ledger, _wire, _time, Logger.None);
    }

    [TearDown]
    public async Task Stop()
    {
        _membership.Dispose();
        await _server.DisposeAsync();
        _wire.Dispose();
        _folder.Dispose();
    }

    [Test]
    public async Task Without_joining_nothing_is_sent_and_there_is_no_percentile()
    {
        Assert.That(_membership.Of("ads.test"), Is.Null);
        Read(100, "travel/trains");
        await _membership.CatchUpAsync(default);
        var uniqueness = _membership.Of("ads.test");

        Assert.That(uniqueness.Bits, Is.EqualTo(-Math.Log2(Ledger.ReferenceProfile[^1])).Within(1e-9));
        Assert.That((uniqueness.Percentile, uniqueness.Reference), Is.EqualTo(((double?)null, "a bundled, model-written reference profile")));
        Assert.That(_wire.Bodies, Is.Empty);
    }

    [Test]
    public async Task Joining_sends_exactly_the_preview_which_names_no_site()
    {
        Read(100, "travel/trains");
        var preview = _membership.Preview().ToJson();
        Read(100, "sports/tennis");

        await _membership.JoinAsync(_server.Address);

        Assert.That(_wire.Bodies, Is.EqualTo(new[] { null, preview }));
        Assert.That(preview, Does.Match("""^\{"id":"[0-9a-f]{32}","profile":\[(0,){31}1\],"uniqueness":\[4\.8\]\}$"""));
        Assert.That(_membership.Status.Reference, Does.EndWith("the server has 1 of the 20 contributors it needs"));
    }

    [Test]
    public async Task A_short_history_is_not_sent_until_it_has_grown()
    {
        Read(86, "travel/trains");
        Assert.That(_membership.Preview(), Is.Null);
        await _membership.JoinAsync(_server.Address);
        Assert.That(_server.Contributors, Is.Zero);

        Read(1, "travel/trains");
        await CatchUpAfterAsync(TimeSpan.FromDays(1));

        Assert.That(_server.Contributors, Is.EqualTo(1));
    }

    [Test]
    public async Task An_unreachable_server_leaves_the_last_figures_with_their_date()
    {
        for (var other = 0; other < 19; other++)
        {
            await new PopulationClient(_wire, _server.Address).ContributeAsync(Contribution.Rounded(Contribution.NewId(), Ledger.ReferenceProfile, [1]), default);
        }

        await JoinAsync();
        var before = _membership.Of("ads.test");
        _wire.IsDown = true;
        await CatchUpAfterAsync(TimeSpan.FromDays(2));
        Restart();

        Assert.That((before.Percentile, before.Reference), Is.EqualTo((95, "20 contributors, as of 1 March 2026")));
        Assert.That(_membership.Of("ads.test"), Is.EqualTo(before));
        Assert.That(_membership.Status.Problem, Does.Contain("could not be reached"));

        _wire.IsDown = false;
        await CatchUpAfterAsync(TimeSpan.FromHours(1));
        Assert.That((_membership.Status.Reference, _membership.Status.Problem), Is.EqualTo(("20 contributors, as of 3 March 2026", (string)null)));
    }

    [Test]
    public async Task Forgetting_the_history_withdraws_its_summary()
    {
        await JoinAsync();
        _ledger.Clear();

        await CatchUpAfterAsync(TimeSpan.FromDays(1));

        Assert.That((_server.Contributors, _membership.Status.Server), Is.EqualTo((0, _server.Address)));
    }

    [Test]
    public async Task The_service_sends_once_a_day()
    {
        await JoinAsync();
        await CatchUpAfterAsync(TimeSpan.FromHours(23));
        Assert.That(_wire.Bodies, Has.Count.EqualTo(2));

        using var stop = new CancellationTokenSource();
        var daily = _membership.RunDailyAsync(stop.Token);
        _time.Advance(TimeSpan.FromHours(1));
        await Eventually.HoldsAsync(() => _membership.Status.LastSent == _time.GetUtcNow(), "a second contribution");
        await stop.CancelAsync();
        await daily;

        Assert.That((_wire.Bodies.Count, _server.Contributors), Is.EqualTo((3, 1)));
    }

    [Test]
    public async Task Leaving_while_the_server_is_down_stops_the_sharing_and_deletes_later()
    {
        await JoinAsync();
        _wire.IsDown = true;

        Assert.That(() => _membership.LeaveAsync(), Throws.TypeOf<PopulationException>().With.Message.Contains("Nothing more will be sent"));
        Assert.That((_membership.Status.Server, _server.Contributors), Is.EqualTo(((Uri)null, 1)));

        _wire.IsDown = false;
        Restart();
        await CatchUpAfterAsync(TimeSpan.FromDays(1));
        Assert.That((_membership.Status.Problem, _server.Contributors), Is.EqualTo(((string)null, 0)));
    }

    [Test]
    public async Task Joining_again_after_leaving_uses_a_new_id()
    {
        await JoinAsync();
        var id = _membership.Preview().Id;
        Assert.That(() => _membership.JoinAsync(new Uri(_server.Address, "other")), Throws.TypeOf<PopulationException>().With.Message.Contains("leave"));

        await _membership.LeaveAsync();

        Assert.That(_server.Contributors, Is.Zero);
        Assert.That(_membership.Preview().Id, Is.Not.EqualTo(id));
    }

    [Test]
    public void A_wrong_address_gets_no_profile()
    {
        Read(100, "travel/trains");

        Assert.That(() => _membership.JoinAsync(new Uri(_server.Address, "typo")), Throws.TypeOf<PopulationException>());
        Assert.That(_wire.Bodies, Is.EqualTo(new string[] { null }));
        Assert.That(_membership.Status.Server, Is.Null);
    }

    [TestCase("{\"joined\":")]
    [TestCase("{\"joined\":null,\"pendingDeletions\":[null]}")]
    [TestCase("[]")]
    public async Task A_damaged_file_shares_nothing_and_is_kept(string content)
    {
        await File.WriteAllTextAsync(_folder.File("population.json"), content);
        Restart();
        Assert.That(_membership.Status.Problem, Does.Contain("damaged"));

        await JoinAsync();

        Assert.That(_membership.Status.Problem, Is.Null);
        Assert.That(await File.ReadAllTextAsync(_folder.File("population.json.damaged")), Is.EqualTo(content));
    }

    private void Read(int pages, string topic)
    {
        _ledger.RecordSelector("ads.test");
        for (var page = 0; page < pages; page++)
        {
            _ledger.RecordVisit(++_visits, "publisher.test", topic);
            _ledger.RecordTracker(_visits, "ads.test");
        }
    }

    private Task JoinAsync()
    {
        Read(100, "travel/trains");
        return _membership.JoinAsync(_server.Address);
    }

    private Task CatchUpAfterAsync(TimeSpan wait)
    {
        _time.Advance(wait);
        return _membership.CatchUpAsync(default);
    }

    private void Restart()
    {
        _membership.Dispose();
        _membership = new PopulationMembership(_folder.Path, _ledger, _wire, _time, Logger.None);
    }

    /// <summary>The real network, with a record of each request's body and a plug to pull.</summary>
    private sealed class Wire() : DelegatingHandler(new SocketsHttpHandler { UseProxy = false })
    {
        public List<string> Bodies { get; } = [];

        public bool IsDown { get; set; }

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            Bodies.Add(request.Content is null ? null : await request.Content.ReadAsStringAsync(cancellationToken));
            return IsDown ? throw new HttpRequestException(HttpRequestError.ConnectionError) : await base.SendAsync(request, cancellationToken);
        }
    }
}
