using MyAdChoices.Categorization;
using MyAdChoices.Engine.History;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Engine.Revisits;
using MyAdChoices.Engine.Visits;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;
using MyAdChoices.Storage;
using Serilog;

namespace MyAdChoices.Engine.Judging;

/// <summary>Gathers the ads of one revisit. They feed what a stranger is shown, and are never the person's.</summary>
internal sealed class StrangerVisit(
    RevisitTarget target, AdReplies replies, EvidenceGatherer gatherer, Recorder recorder, int erasureMark, TimeProvider time, ILogger log)
    : IRevisitRun
{
    // One page, perhaps a hostile one, must not outweigh all the others.
    private const int MaxAds = 40;
    private const int MaxReadings = 120;

    private readonly Dictionary<string, Task<RevisitAdRecord?>> _readings = [];
    private readonly Lock _gate = new();
    private readonly Uri _page = new(target.Url);
    private int _sightings;
    private bool _ended;

    public Visit Visit { get; } = new(target.Url, target.Site, time.GetUtcNow()) { Browser = new BrowserIdentity(target.UserAgent, target.AcceptLanguage) };

    public int Sightings => _sightings;

    public void OnCreative(string html, string frameUrl) =>
        Add(new Sighting(Guid.NewGuid().ToString("N"), [], html, "", null), WebAddress.Parse(frameUrl));

    /// <param name="frame">The frame that reported it, or null for the page itself.</param>
    public void Add(Sighting sighting, Uri? frame)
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

    public void Withdraw(string id)
    {
        lock (_gate)
        {
            _readings.Remove(id);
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
            recorder.SaveRevisitAd(erasureMark, ad);
        }
    }

    private async Task<RevisitAdRecord?> ReadAsync(Sighting sighting, Uri? frame)
    {
        var identity = await replies.IdentifyAsync(sighting, frame, _page, Visit);
        if (identity.Selector is null)
        {
            return null;
        }

        // Stored as it was read: a correction is applied when the ledger is fed, and so can be withdrawn.
        var evidence = await gatherer.GatherAsync(identity, target.Site, Turns.Background, Visit.Browser).LastAsync();
        var reading = AdCategorizer.Combine([.. evidence.Sources.Where(source => source.Source != EvidenceSource.Correction)]);
        var topic = evidence.IsCorrected ? reading.Topics.Likeliest : evidence.Landing.HasFailed ? null : reading.Topic;

        // The person's unsure ads are judged by their topic chances, so a stranger's must count too.
        return topic is null && reading.Topics.Count == 0 && evidence.Advertiser is null
            ? null
            : new RevisitAdRecord(Visit.Time, target.Site, identity.Selector, target.Topic, topic ?? "")
            {
                Advertiser = evidence.Advertiser,
                Topics = reading.Topics,
            };
    }
}
