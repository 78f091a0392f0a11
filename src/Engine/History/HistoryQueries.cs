using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.History;

/// <summary>All that screens and reports may ask of the history, the ledger and the corrections. Nothing here can change them.</summary>
public sealed class HistoryQueries
{
    private readonly HistoryStore _history;
    private readonly Ledger _ledger;
    private readonly TopicCorrections _corrections;

    internal HistoryQueries(HistoryStore history, Ledger ledger, TopicCorrections corrections, DailyTotals totals) =>
        (_history, _ledger, _corrections, Totals) = (history, ledger, corrections, totals);

    /// <inheritdoc cref="HistoryStore.Problem"/>
    public string? Problem => _history.Problem;

    public DetectionOptions Options => _ledger.Options;

    /// <summary>Topics by site, in the order of the sites.</summary>
    public IReadOnlyDictionary<string, string> CorrectionsInForce => _corrections.All;

    internal DailyTotals Totals { get; }

    /// <inheritdoc cref="HistoryStore.ThrowIfUnread"/>
    public void ThrowIfUnread() => _history.ThrowIfUnread();

    public IReadOnlyList<VisitRecord> Visits() => _history.Visits();

    public IReadOnlyList<AdRecord> Ads() => _history.Ads();

    public IReadOnlyList<RevisitAdRecord> RevisitAds() => _history.RevisitAds();

    /// <inheritdoc cref="HistoryStore.VisitsTo"/>
    public IEnumerable<VisitRecord> VisitsTo(string site) => _history.VisitsTo(site);

    /// <inheritdoc cref="HistoryStore.Knows"/>
    public bool Knows(string site) => _history.Knows(site);

    public AdRecord? FindAd(string id) => _history.FindAd(id);

    /// <summary>Topics by site, as stored.</summary>
    public IReadOnlyDictionary<string, string> Corrections() => _history.Corrections();

    public IReadOnlyList<TrackerView> Trackers() => _ledger.Trackers();

    public IReadOnlyList<SelectorProgress> Progress() => _ledger.Progress();

    public SelectorView? Describe(string selector) => _ledger.Describe(selector);

    /// <summary>Null unless the mixture model is in force and has one of the selector's ads.</summary>
    public SelectorTargeting? TargetingOf(string selector) => Options.Model == DetectionModel.Mixture ? _ledger.TargetingOf(selector) : null;

    /// <summary>The mixture model's verdict on a past ad with all that is known now; null under another model, or with no place among the visits.</summary>
    public Verdict? VerdictNow(AdRecord ad) =>
        Options.Model == DetectionModel.Mixture && (ad.VisitId ?? ad.NewestVisitId) is not null ? _ledger.Judge(LedgerFeed.FactsOf(ad, _corrections)) : null;
}
