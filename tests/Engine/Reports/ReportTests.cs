using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Tests.Reports;

internal sealed class ReportTests
{
    private static readonly DateTimeOffset Now = new(2030, 6, 10, 20, 0, 0, TimeSpan.Zero);

    private static readonly AdRecord Ad = new()
    {
        Id = "1",
        Time = Now,
        Site = "news.test",
        Topic = "travel/trains",
        Class = AdClass.InterestBased,
        Reason = "",
    };

    [Test]
    public void Days_and_hours_follow_the_persons_clock()
    {
        // It is 01:30 on 11 June there.
        var time = new FakeTimeProvider(Now);
        time.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("east", TimeSpan.FromHours(5.5), null, null));
        var (days, hours) = (Period.LastDays(7, time), Period.LastHours(24, time));

        Assert.That(new[] { -90, -91 }.Select(minutes => days.StepOf(Now.AddMinutes(minutes))), Is.EqualTo(new[] { 6, 5 }));
        Assert.That(new[] { -30, -31 }.Select(minutes => hours.StepOf(Now.AddMinutes(minutes))), Is.EqualTo(new[] { 23, 22 }));
        Assert.That(days.StepOf(Now.AddDays(-7)), Is.EqualTo(-1));
    }

    [Test]
    public void A_whole_history_fits_in_few_steps([Values(0, 44, 45, 90, 1000)] int days)
    {
        var period = Period.Since(Now.AddDays(-days), new FakeTimeProvider(Now));

        Assert.That(period.Contains(Now.AddDays(-days)));
        Assert.That(period.Starts, Has.Count.InRange(7, 45));
    }

    [Test]
    public void A_summary_counts_only_its_period()
    {
        var yesterday = Ad with { Time = Now.AddDays(-1), Topic = "home/gardening", Masked = true };
        var summary = AdSummary.Of([Ad with { Time = Now.AddDays(-9) }, yesterday, yesterday, Ad, Ad with { Topic = null }], Period.LastDays(2, new FakeTimeProvider(Now)));

        Assert.That(summary.Steps.Select(step => (step.Total, step.Masked)), Is.EqualTo(new[] { (2, 2), (2, 0) }));
        Assert.That(summary.Topics.Select(topic => (topic.Key, topic.Ads.Total)), Is.EqualTo(new[] { ("home/gardening", 2), ("travel/trains", 1) }));
    }

    [Test]
    public void A_topic_names_who_saw_it_most_first()
    {
        VisitRecord Visit(string? topic, params string[] trackers) => new(0, Now, "news.test", topic, trackers);
        VisitRecord[] visits = [Visit("home/gardening", "c.test"), Visit("travel/trains", "a.test", "b.test"), Visit("travel/hotels", "b.test"), Visit(null, "d.test")];

        var travel = TopicReport.Of(visits, Period.LastDays(2, new FakeTimeProvider(Now)))[0];

        Assert.That((travel.Topic, travel.Share), Is.EqualTo(("travel", 2 / 3.0)));
        Assert.That(TopicReport.Of(visits, Period.LastDays(2, new FakeTimeProvider(Now)), only: "home").Single().Share, Is.EqualTo(1 / 3.0));
        Assert.That(travel.Trackers, Is.EqualTo(new PageCount[] { new("b.test", 2), new("a.test", 1) }));
    }

    [Test]
    public void Only_tested_ads_count_towards_agreement()
    {
        AdRecord Judged(AdClass one, AdClass other) => Ad with { Class = one, OtherScenarioClass = other };
        AdRecord[] ads = [.. Enum.GetValues<AdClass>().Select(same => Judged(same, same)), Judged(AdClass.InterestBased, AdClass.NotInterestBased)];

        Assert.That(AdTally.Of(ads).Agreement, Is.EqualTo(new ScenarioAgreement(Agreed: 2, Compared: 3)));
    }

    [Test]
    public void A_preview_counts_what_adding_the_rule_changes([Values] RuleAction action, [Values] RuleAction byDefault)
    {
        AdRecord[] ads = [Ad, Ad, Ad with { Site = "blocked.test" }, Ad with { Topic = "home/gardening" }];
        var others = new Policy(byDefault, [new Rule { Action = RuleAction.Block, Sites = ["blocked.test"] }]);
        var rule = new Rule { Action = action, Topics = ["travel"] };
        int MaskedBy(Policy policy) => ads.Count(ad => policy.Decide(RulePreview.TraitsOf(ad)).Masked);

        var preview = RulePreview.Of(rule, others, ads);

        Assert.That(preview.Matched, Has.Count.EqualTo(3));
        Assert.That(preview.NewlyMasked - preview.NewlyShown, Is.EqualTo(MaskedBy(others.Add(rule)) - MaskedBy(others)));
    }

    [TestCase("a.test", ExpectedResult = "a.test")]
    [TestCase("-1+2", ExpectedResult = "'-1+2")]
    [TestCase("\t@sum", ExpectedResult = "\"'\t@sum\"")]
    [TestCase("a;=\"b\"", ExpectedResult = "\"a;=\"\"b\"\"\"")]
    public string A_csv_cell_is_never_a_formula(string site) => HistoryCsv.Visits([new VisitRecord(0, Now, site, null, [])]).Last().Split(',')[1];
}
