using static MyAdChoices.Detection.Tests.Browsing;

namespace MyAdChoices.Detection.Tests;

public class RetargetingTests
{
    private Browsing _browsing;

    [SetUp]
    public void Start() => _browsing = new Browsing();

    [Test]
    public void An_earlier_visit_is_enough_with_no_topic_selector_or_learning()
    {
        _browsing.Visit("shop.test");

        Assert.That(_browsing.Ledger.Judge(AdOn(_browsing.Visit("news.test"))),
            Is.EqualTo(new Verdict(AdClass.Retargeted, null, "You visited shop.test before this ad for it appeared.", AdClass.Retargeted)));
    }

    [Test]
    public void An_imported_visit_counts()
    {
        _browsing.Ledger.RecordVisit(1000, "shop.test", null, imported: true);

        Assert.That(IsRetargeted(AdOn(_browsing.Visit("news.test"))));
    }

    [Test]
    public void Clicking_the_ad_does_not_make_it_retargeted()
    {
        var ad = AdOn(_browsing.Visit("news.test"));
        _browsing.Visit("shop.test");

        Assert.That(IsRetargeted(ad), Is.False);
    }

    [Test]
    public void A_visit_in_another_tab_before_a_late_ad_counts()
    {
        var ad = AdOn(_browsing.Visit("news.test"));

        Assert.That(IsRetargeted(ad with { NewestVisitId = _browsing.Visit("shop.test") }));
    }

    [Test]
    public void The_carrying_page_and_its_reload_do_not_count_but_an_earlier_stay_does()
    {
        Assert.That(IsRetargeted(AdOn(_browsing.Visit("shop.test"))), Is.False);
        Assert.That(IsRetargeted(AdOn(_browsing.Visit("shop.test"))), Is.False);
        Assert.That(IsRetargeted(AdOn(null) with { PageSite = "shop.test" }), Is.False);

        _browsing.Visit("news.test");
        Assert.That(IsRetargeted(AdOn(_browsing.Visit("shop.test"))));
    }

    [Test]
    public void In_a_trace_the_last_visit_carries_the_ad_if_their_topics_agree()
    {
        var trace = new TraceReplay(_browsing.Ledger);
        trace.Visit("shop.test", Hotels, []);

        Assert.That(trace.Ad(Selector, "shop.test", Hotels, pageTopic: Tennis).Class, Is.EqualTo(AdClass.Retargeted));
        Assert.That(_browsing.Ledger.Trackers(), Is.Empty);
        Assert.That(trace.Ad(Selector, "shop.test", Hotels, pageTopic: Hotels).Reason, Does.Contain("learning, 1 of 87"));
    }

    private static AdFacts AdOn(long? visit) => new(null, "shop.test", null, null, null, visit);

    private bool IsRetargeted(AdFacts ad) => _browsing.Ledger.Judge(ad).Class == AdClass.Retargeted;
}
