using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Sightings;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Interception;

/// <summary>Gathers the ads of one revisit. They feed what a stranger is shown, and are never the person's.</summary>
internal sealed class StrangerVisit(RevisitTarget target, AdReader ads, Recorder recorder, TimeProvider time, ILogger log) : IRevisitRun
{
    // One page, perhaps a hostile one, must not outweigh all the others.
    private const int MaxAds = 40;
    private const int MaxReadings = 120;

    private readonly Dictionary<string, Task<RevisitAdRecord?>> _readings = [];
    private readonly Lock _gate = new();
    private readonly int _erasures = recorder.Erasures;
    private readonly Uri _page = new(target.Url);
    private int _sightings;
    private bool _ended;

    public Visit Visit { get; } = new(target.Url, target.Site, time.GetUtcNow()) { Browser = new BrowserIdentity(target.UserAgent, target.AcceptLanguage) };

    public int Sightings => _sightings;

    public void OnCreative(string html, string frameUrl) => Add(new Sighting(Guid.NewGuid().ToString("N"), [], html, "", null), Report.WebAddress(frameUrl));

    public void Receive(Report report)
    {
        if (report.Sighting is not null)
        {
            Add(report.Sighting, report.Top ? null : report.Address);
        }

        lock (_gate)
        {
            _readings.Remove(report.Withdraw ?? "");
        }
    }

    public async ValueTask DisposeAsync()
    {
        Task<RevisitAdRecord?>[] readings;
        lock (_gate)
        {
            (_ended, readings) = (true, [.. _readings.Values]);
            _readings.Clear();
        }

        await Task.WhenAll(readings).LoggingFailure(log, "Reading a revisit's ads");
        foreach (var ad in readings.Where(reading => reading.IsCompletedSuccessfully).Select(reading => reading.Result).OfType<RevisitAdRecord>())
        {
            recorder.SaveRevisitAd(ad, _erasures);
        }
    }

    private void Add(Sighting sighting, Uri? frame)
    {
        lock (_gate)
        {
            if (!_ended && _sightings < MaxReadings && (_readings.Count < MaxAds || _readings.ContainsKey(sighting.Id)))
            {
                _sightings++;
                _readings[sighting.Id] = ReadAsync(sighting, frame);
            }
        }
    }

    private async Task<RevisitAdRecord?> ReadAsync(Sighting sighting, Uri? frame)
    {
        var identity = await ads.IdentifyAsync(sighting, frame, _page, Visit);
        return identity.Selector is not null && await ads.TopicAsync(identity, Visit.Browser) is { Topic: { } topic, LandingProblem: null }
            ? new RevisitAdRecord(Visit.Time, target.Site, identity.Selector, target.Topic, topic)
            : null;
    }
}
