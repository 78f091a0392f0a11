using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.DemoWeb.Benchmarks;

/// <summary>Plays a stored history again in time order, so that every model judges the very same events.</summary>
internal static class RecordedBrowsing
{
    /// <summary>Each ad's class by its id, from what was known before it.</summary>
    public static Dictionary<string, AdClass> Judge(HistoryStore history, DetectionModel model)
    {
        var options = new DetectionOptions { Model = model, MisreadRate = Categorizer.MisreadRate };
        var ledger = new Ledger([.. Taxonomy.Bundled.SubTopics.Select(topic => topic.Id)], id => id, options, [1]);
        var classes = new Dictionary<string, AdClass>();
        IEnumerable<(DateTimeOffset Time, Action Play)> events =
        [
            .. history.Visits().Select(visit => (visit.Time, new Action(() => Visit(visit)))),
            .. history.RevisitAds().Select(ad => (ad.Time, new Action(() => RevisitAd(ad)))),
            .. history.Ads().Select(ad => (ad.Time, new Action(() => Ad(ad)))),
        ];
        events.OrderBy(step => step.Time).ToList().ForEach(step => step.Play());
        return classes;

        void Visit(VisitRecord visit)
        {
            ledger.RecordVisit(visit.Id, visit.Site, visit.Topic, visit.Imported, visit.Time);
            ledger.RecordTrackers(visit.Id, visit.Trackers);
        }

        void RevisitAd(RevisitAdRecord ad) =>
            ledger.RecordRevisitAd(new AdFacts(ad.Selector, ad.Advertiser, ad.Topic, ad.PageTopic, ad.Site, null) { Topics = ad.Topics });

        void Ad(AdRecord ad)
        {
            var facts = new AdFacts(ad.Selector, ad.Advertiser, ad.Topic, ad.PageTopic, ad.Site, ad.VisitId) { Topics = AdCategorizer.Combine(ad.Evidence).Topics };
            classes[ad.Id] = ledger.Judge(facts).Class;
            ledger.RecordAd(facts);
        }
    }
}
