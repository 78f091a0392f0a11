using static MyAdChoices.Detection.Tests.Browsing;

namespace MyAdChoices.Detection.Tests;

public class MixtureTests
{
    private const string Cars = "t9/s9";

    [Test]
    public void The_same_ad_is_red_from_a_company_that_targets_and_green_from_one_that_never_does()
    {
        Verdict With(double targeted) => new Person().Browse(300, targeted).Ad(Person.Interests[5], page: Person.Interests[0]);

        Assert.That((With(0.5).Class, With(0).Class), Is.EqualTo((AdClass.InterestBased, AdClass.NotInterestBased)));
        Assert.That(With(0.5).Reason, Does.Match(@"^Very likely aimed at you, .* in 10\. t5/s0 made up \d+% of what ads.test saw you read( lately)?, and .* strangers here\.$"));
        Assert.That(With(0).MinimaxClass, Is.EqualTo(AdClass.InterestBased));
        Assert.That(With(0).Error, Is.InRange(0.01, 0.45));
    }

    [Test]
    public void A_green_ad_is_explained_by_the_page_or_by_strangers()
    {
        var person = new Person().Browse(300, targeted: 0.2);

        Assert.That(person.Ad(Person.Interests[0], page: Person.Interests[0]).Reason, Does.Contain("not aimed").And.Contain("matches the page"));
        Assert.That(person.Ad(Person.Campaigns[0], page: Person.Interests[0]).Reason, Does.Contain("not aimed").And.Contain("shown to everyone"));
        Assert.That(person.Ad(Cars, page: Person.Interests[0]).Reason, Does.Contain("not aimed").And.Contain("t9/s9 made up none of"));
    }

    [Test]
    public void A_visited_shop_is_retargeted_unless_strangers_see_it_as_often()
    {
        var person = new Person().Visit(Person.BigShop, Cars).Visit("small.test", Cars).Browse(300, targeted: 0.2);

        Assert.That(person.Ad(Cars, advertiser: "small.test") is { Class: AdClass.Retargeted, Chance: >= 0.6 });
        var big = person.Ad(Cars, advertiser: Person.BigShop);
        Assert.That((big.Class, big.MinimaxClass), Is.EqualTo((AdClass.NotInterestBased, AdClass.Retargeted)));
        Assert.That(big.Reason, Does.Contain("shown to everyone, whether or not they visited big.test"));
    }

    [Test]
    public void A_shop_visited_in_the_last_30_days_is_retargeted_even_by_a_company_that_seems_not_to()
    {
        Verdict After(int days)
        {
            var person = new Person { RevisitRatio = 0.1 }.Browse(300, targeted: 0);
            person.Trace.Visit("small.test", Cars, [], DateTimeOffset.UnixEpoch.AddYears(50));
            person.Trace.Visit("news.test", null, [], DateTimeOffset.UnixEpoch.AddYears(50).AddDays(days));
            return person.Ad(null, advertiser: "small.test");
        }

        Assert.That(After(29) is { Class: AdClass.Retargeted, Chance: >= 0.6 });
        Assert.That(new Person().Visit("small.test", null).Visit("news.test", null).Ad(null, advertiser: "small.test").Class, Is.EqualTo(AdClass.Retargeted));
        Assert.That(After(31).Figures.Ground, Is.EqualTo(VerdictGround.VisitedLongAgo));
    }

    [Test]
    public void With_no_revisit_a_verdict_says_so_and_is_never_confident()
    {
        var person = new Person { RevisitRatio = 0 }.Visit("small.test", Cars).Browse(200, targeted: 0.7);
        Verdict[] verdicts = [person.Ad(Person.Interests[0]), person.Ad("t20/s3"), person.Ad(Cars, advertiser: "small.test")];

        Assert.That(verdicts.Select(verdict => verdict.Chance), Is.All.InRange(0.05, 0.7));
        Assert.That(verdicts.Select(verdict => verdict.Reason), Is.All.Contains("rough guess: no revisit"));
        Assert.That(person.Ledger.TargetingOf(Selector) is { } targeting && targeting.Most - targeting.Least > 0.6);
    }

    [Test]
    public void Only_an_ad_with_nothing_to_go_on_is_undecided()
    {
        var person = new Person();
        Assert.That(person.Ad(Cars) is { Class: AdClass.Undecided, Chance: null, Figures.Ground: VerdictGround.NoPages });

        person.Browse(10, targeted: 0.3);
        Assert.That(person.Ad(null) is { Class: AdClass.Undecided, Chance: null, Figures.Ground: VerdictGround.NoTopic });
        Assert.That(person.Trace.Ad(new AdFacts(null, null, Cars, null, null, null)).Figures.Ground, Is.EqualTo(VerdictGround.NoSelector));
        Assert.That(person.Ad(Cars) is { Class: AdClass.NotInterestBased, MinimaxClass: AdClass.Undecided, Error: null });
    }

    [Test]
    public void An_unsure_ad_is_judged_over_all_its_topic_chances()
    {
        var person = new Person().Browse(200, targeted: 0.3);
        double? ChanceWith(double read) => person.Ledger.Judge(new AdFacts(Selector, null, null, Person.Interests[0], null, null)
        {
            Topics = new Dictionary<string, double> { [Person.Campaigns[3]] = 1 - read, [Person.Interests[1]] = read, ["made/up"] = 0.3, [Cars] = double.NaN },
        }).Chance;

        Assert.That(new[] { ChanceWith(0), ChanceWith(0.1), ChanceWith(0.4), ChanceWith(1) }, Is.Ordered.And.Unique);
    }

    [TestCase("brand.test", AdClass.InterestBased)]
    [TestCase("only-for-strangers.test", AdClass.NotInterestBased)]
    public void A_new_advertiser_is_a_sign_only_if_the_persons_untargeted_ads_have_the_strangers_advertisers(string toStrangers, AdClass expected)
    {
        var person = new Person();
        for (var page = 0; page < 60; page++)
        {
            var (interest, campaign) = (Person.Interests[page % 8], Person.Campaigns[page % 8]);
            person.Visit($"site{page % 9}.test", interest);
            person.Trace.UntrackedAd(new AdFacts(Selector, toStrangers, campaign, interest, null, null));
            person.Trace.UnjudgedAd(new AdFacts(Selector, "brand.test", campaign, interest, null, null));
            person.Trace.UnjudgedAd(new AdFacts(Selector, $"aimed{page}.test", Person.Interests[(page + 3) % 8], interest, null, null));
        }

        Assert.That(person.Ad(Cars, Person.Interests[0], "new.test").Class, Is.EqualTo(expected));
        Assert.That(person.Ad(Person.Campaigns[0], Person.Interests[0]).Class, Is.EqualTo(AdClass.NotInterestBased));
    }

    [Test]
    public void Imported_pages_count_as_reading_that_a_company_may_have_seen()
    {
        Verdict With(bool import)
        {
            var person = new Person();
            for (var page = 0; import && page < 100; page++)
            {
                person.Trace.Visit("old.test", Cars, [], null, imported: true);
            }

            return person.Browse(30, targeted: 0.3).Ad(Cars, page: Person.Interests[0]);
        }

        Assert.That((With(false).Class, With(true).Class), Is.EqualTo((AdClass.NotInterestBased, AdClass.InterestBased)));
        Assert.That(With(true).Reason, Does.Contain("could have seen you read"));
    }

    [Test]
    public void The_names_of_one_owner_are_learned_together()
    {
        var person = new Person().Browse(200, targeted: 0.5, "one.owned");
        AdFacts Ad(string selector) => new(selector, null, Person.Interests[2], Person.Interests[0], null, null);

        Assert.That(person.Ledger.Judge(Ad("two.owned")).Reason, Is.EqualTo(person.Ledger.Judge(Ad("one.owned")).Reason).And.Contain("what Owner saw you read"));
        Assert.That(person.Ledger.TargetingOf("two.owned").Share, Is.EqualTo(0.5).Within(0.1));
        Assert.That(person.Ledger.Judge(Ad("unowned.test")).Class, Is.EqualTo(AdClass.Undecided));
    }

    [TestCase(0)]
    [TestCase(0.4)]
    public void A_company_has_its_share_its_interval_and_the_interests_it_uses(double targeted)
    {
        var targeting = new Person().Browse(400, targeted).Ledger.TargetingOf(Selector);

        Assert.That(targeted, Is.InRange(targeting.Least, targeting.Most));
        Assert.That(targeting.Most - targeting.Least, Is.LessThan(0.2));
        Assert.That(targeting.Interests.Select(interest => interest.Topic), Is.SubsetOf(Person.Interests).And.Exactly(targeted == 0 ? 0 : 5).Items);
    }

    [TestCase(1, 10_000, false)]
    [TestCase(500, 20, false)]
    [TestCase(250, 40, true)]
    public void A_site_that_fakes_10000_ads_moves_no_chance_elsewhere(int visits, int adsPerVisit, bool toStrangers)
    {
        double[] Chances(int fakes)
        {
            var person = new Person().Browse(400, targeted: 0.1);
            for (var visit = 0; visit < visits; visit++)
            {
                person.Visit("evil.test", null);
                for (var ad = 0; ad < fakes; ad++)
                {
                    var fake = new AdFacts(ad % 2 == 0 ? Selector : $"made-up{visit}-{ad}.test", "x.test", Person.Interests[ad % 3], null, null, null);
                    (toStrangers ? person.Trace.UntrackedAd : (Action<AdFacts>)person.Trace.UnjudgedAd)(toStrangers ? fake with { Selector = Selector } : fake);
                }
            }

            person.Visit("news.test", Person.Interests[0]);
            return [.. Person.Interests.Concat(Person.Campaigns).Select(topic => person.Ad(topic, Person.Interests[0]).Chance.Value)];
        }

        Assert.That(Chances(adsPerVisit), Is.EqualTo(Chances(0)).Within(0.05));
    }

    [Test]
    public void A_second_reading_replaces_an_ad_and_a_withdrawn_one_is_gone()
    {
        var ledger = new Person().Visit("news.test", Cars).Ledger;
        var ids = Enumerable.Range(0, 250).Select(number => $"ad{number}").ToList();
        ids.Concat(ids).ToList().ForEach(id => ledger.RecordAd(new AdFacts(Selector, null, Cars, null, null, 1) { Id = id }));
        Assert.That(ledger.TargetingOf(Selector).Ads, Is.EqualTo(250));

        ledger.WithdrawAd(Selector, "ad1");
        Assert.That(ledger.TargetingOf(Selector).Ads, Is.EqualTo(249));
    }

    [Test]
    public void A_past_ad_is_held_against_the_reading_before_it()
    {
        var person = new Person().Browse(100, targeted: 0.5);
        Enumerable.Range(0, 50).ToList().ForEach(_ => person.Visit("cars.test", Cars));
        AdClass ClassOn(long visit) => person.Ledger.Judge(new AdFacts(Selector, null, Cars, Person.Interests[0], null, visit)).Class;

        Assert.That((ClassOn(100), ClassOn(150)), Is.EqualTo((AdClass.NotInterestBased, AdClass.InterestBased)));
    }

    [Test]
    public void A_revisit_is_worth_most_for_a_new_company_then_for_a_new_kind_of_page()
    {
        var person = new Person().Browse(200, targeted: 0).Visit("new.test", Cars);
        person.Trace.UnjudgedAd(new AdFacts("newcomer.test", null, Cars, Cars, null, null));
        var ledger = person.Ledger;

        Assert.That(
            new[] { ledger.RevisitWorth("site1.test", Person.Interests[0]), ledger.RevisitWorth("site1.test", Cars), ledger.RevisitWorth("new.test", Cars) },
            Is.Ordered.And.Unique);
    }

    [Test]
    public void No_sentence_contradicts_its_badge()
    {
        List<Verdict> verdicts = [];
        foreach (var (seed, targeted) in new[] { 0, 0.1, 0.4, 0.9 }.Index())
        {
            new Person(seed) { Verdicts = verdicts }.Visit(Person.BigShop, Cars).Browse(80, targeted);
        }

        Assert.That(verdicts.Select(verdict => verdict.Figures.Ground).Distinct().Count(), Is.GreaterThan(5));
        foreach (var (verdict, figures) in verdicts.Select(verdict => (verdict, verdict.Figures)))
        {
            var isRed = verdict.Class is AdClass.InterestBased or AdClass.Retargeted;
            Assert.That(isRed, Is.EqualTo(verdict.Chance >= 0.5).And.EqualTo(!verdict.Reason.Contains("not aimed at you:")), verdict.Reason);
            Assert.That(figures.Ground != VerdictGround.MatchesReading || (isRed && figures.ReadShare > figures.StrangerShare), verdict.Reason);
            Assert.That(figures.Ground != VerdictGround.ShownToEveryone || (!isRed && figures.ReadShare <= figures.StrangerShare), verdict.Reason);
        }
    }
}
