using static MyAdChoices.Detection.Tests.Browsing;

namespace MyAdChoices.Detection.Tests;

public class VerdictTests
{
    private static readonly DetectionOptions Paper = new() { Model = DetectionModel.Paper };

    [Test]
    public void An_ad_for_what_the_person_reads_and_strangers_never_get_is_interest_based()
    {
        var browsing = new Browsing().Read(200, [Trains, Tennis]).Revisit(200, Tennis, [Dogs, Cats]);

        Assert.That(browsing.Judge(Trains, Tennis), Is.EqualTo(new Verdict(AdClass.InterestBased, browsing.Judge(Dogs, Tennis).Error,
            "Trains is 49–50% of what this company saw you read, but under 1% of the ads it shows a stranger on pages like this. " +
            "This test also flags up to about 1 in 83 untargeted ads.", AdClass.InterestBased)));
        Assert.That(browsing.Judge(Dogs, Tennis).Class, Is.EqualTo(AdClass.NotInterestBased));
        Assert.That(browsing.Judge(Dogs, Tennis).Reason, Does.StartWith("Dogs is none of what this company saw you read, and 50% of the ads"));
    }

    [Test]
    public void Only_the_page_aware_model_tells_a_contextual_ad_from_the_same_ad_elsewhere()
    {
        var browsing = new Browsing().Read(400, [Trains, Tennis, Dogs]);
        Array.ForEach([Trains, Tennis, Dogs], page => browsing.Revisit(100, page, [page]));

        Assert.That(browsing.Judge(Trains, Dogs).Class, Is.EqualTo(AdClass.InterestBased));
        Assert.That(FlaggedShare(browsing, Trains, pageTopic: Trains), Is.EqualTo(0.25).Within(0.06));
        Assert.That(browsing.Judge(Trains, pageTopic: null).Figures.Ground, Is.EqualTo(VerdictGround.CoinToss));

        browsing.Ledger.Options = Paper;
        Assert.That(browsing.Judge(Trains, Dogs) is { Class: AdClass.Undecided, Error: null, Figures.Ground: VerdictGround.CoinToss, OtherScenarioClass: AdClass.Undecided });
    }

    [Test]
    public void The_paper_model_states_the_linear_programs_own_error() =>
        Assert.That(new Browsing(Paper with { MisreadRate = 0.2 }).Read(87, [Trains]).Revisit(40, Dogs, [Trains, Dogs, Cats, Golf]).Judge(Trains).Error,
            Is.EqualTo(0.2).Within(1e-9));

    [Test]
    public void The_stated_error_grows_with_a_small_sample_and_with_misreading()
    {
        static double? ErrorWith(int ads, double misread) =>
            new Browsing(new() { MisreadRate = misread }).Read(87, [Trains]).Revisit(ads, Trains, [Dogs, Cats]).Judge(Trains, Trains).Error;

        Assert.That(ErrorWith(2000, 0), Is.LessThan(0.005));
        Assert.That(ErrorWith(22, 0), Is.GreaterThan(1.0 / 22));
        Assert.That(ErrorWith(2000, 0.3), Is.EqualTo(0.3 * 5 / 6).Within(0.005));
    }

    [Test]
    public void A_borderline_ad_is_drawn_by_lot_but_keeps_its_verdict()
    {
        static Browsing With(byte key) => new Browsing(Paper, key).Read(87, [Trains]).Revisit(40, Dogs, [Trains, Dogs]);
        static AdClass[] Classes(Browsing browsing) => [.. Enumerable.Range(0, 50).Select(ad => browsing.Judge(Trains, null, $"{ad}.test").Class)];

        Assert.That(FlaggedShare(With(1), Trains, null), Is.EqualTo(2.0 / 3).Within(0.06));
        Assert.That(Classes(With(1).Read(1, [Trains])), Is.EqualTo(Classes(With(1))));
        Assert.That(Classes(With(2)), Is.Not.EqualTo(Classes(With(1))));
        Assert.That(With(1).Judge(Trains).Reason, Does.Contain("borderline: the test flags 67% of such ads"));
    }

    [Test]
    public void Each_undecided_verdict_says_why()
    {
        var browsing = new Browsing().Read(43, [Trains]).Read(10, [null, "made/up"]);

        Assert.That(browsing.Judge(null).Figures.Ground, Is.EqualTo(VerdictGround.NoTopic));
        Assert.That(browsing.Ledger.Judge(new AdFacts(null, null, Trains, null, null, null)).Figures.Ground, Is.EqualTo(VerdictGround.NoSelector));
        Assert.That(browsing.Judge(Trains).Reason, Does.Contain("learning, 43 of 87 pages"));
        Assert.That(browsing.Read(44, [Trains]).Revisit(21, Trains, [Dogs]).Judge(Trains).Reason, Does.Contain("learning, 21 of 22 ads"));
        Assert.That(browsing.Revisit(1, Trains, [Dogs]).Judge(Trains).Class, Is.EqualTo(AdClass.InterestBased));
    }

    [Test]
    public void A_low_least_window_needs_few_revisit_ads() =>
        Assert.That(new Browsing(new() { MinPages = 12 }).Read(12, [Trains]).Revisit(3, Trains, [Dogs]).Judge(Dogs, Trains).Class,
            Is.EqualTo(AdClass.NotInterestBased));

    [Test]
    public void A_solver_that_runs_out_of_time_leaves_the_ad_undecided()
    {
        var verdict = new Browsing(solverTimeLimit: TimeSpan.Zero).Read(200, [Trains, Tennis]).Revisit(200, Tennis, [Dogs, Trains]).Judge(Trains);

        Assert.That((verdict.Class, verdict.Error), Is.EqualTo((AdClass.Undecided, (double?)null)));
        Assert.That(verdict.Reason, Does.StartWith("The solver found no answer within"));
        Assert.That(Ledger.SolverProblem, Is.Null);
    }

    [Test]
    public void Scenarios_switch_without_losing_history()
    {
        var browsing = new Browsing().Read(100, [Trains]).Read(400, [Tennis], "other.test").Revisit(100, Golf, [Dogs, Cats]);
        var baseline = browsing.Judge(Tennis, Golf);
        browsing.Ledger.Options = new DetectionOptions { Scenario = Scenario.Paranoid };
        var paranoid = browsing.Judge(Tennis, Golf);
        browsing.Ledger.Options = new DetectionOptions();

        Assert.That((baseline.Class, baseline.OtherScenarioClass), Is.EqualTo((AdClass.NotInterestBased, AdClass.InterestBased)));
        Assert.That((paranoid.Class, paranoid.OtherScenarioClass), Is.EqualTo((AdClass.InterestBased, AdClass.NotInterestBased)));
        Assert.That(paranoid.Reason, Does.StartWith("Tennis is 80–100% of everything you read"));
        Assert.That(browsing.Judge(Tennis, Golf), Is.EqualTo(baseline));
    }

    [Test]
    public void Pages_and_revisit_ads_beyond_their_windows_stop_counting()
    {
        var browsing = new Browsing(new() { MaxPages = 100 }).Read(100, [Trains]).Revisit(50, Golf, [Tennis]);
        Assert.That(browsing.Judge(Trains).Class, Is.EqualTo(AdClass.InterestBased));

        browsing.Read(100, [Tennis]);
        Assert.That(browsing.Judge(Tennis).Figures.Ground, Is.EqualTo(VerdictGround.CoinToss));

        browsing.Revisit(RevisitAds.Capacity, Golf, [Dogs]);
        Assert.That(browsing.Judge(Trains).Reason, Does.StartWith("Trains is none of"));
        Assert.That(browsing.Judge(Tennis).Reason, Does.StartWith("Tennis is 100% of what this company saw you read, but under 1%"));
    }

    [TestCase(0, 10, 0)]
    [TestCase(20, 10, 0)]
    [TestCase(1, 10, double.NaN)]
    public void Impossible_options_are_refused(int minPages, int maxPages, double misread) =>
        Assert.That(() => new Browsing(new() { MinPages = minPages, MaxPages = maxPages, MisreadRate = misread }), Throws.ArgumentException);

    [TestCase(0.14, "up to about 1 in 7")]
    [TestCase(0.34, "up to about 1 in 3")]
    [TestCase(0.42, "up to about 2 in 5")]
    [TestCase(0, "under 1 in 100")]
    public void An_error_reads_as_odds(double error, string words) => Assert.That(Reasons.Odds(error), Is.EqualTo(words));

    private static double FlaggedShare(Browsing browsing, string topic, string pageTopic) =>
        Enumerable.Range(0, 600).Average(ad => browsing.Judge(topic, pageTopic, $"{ad}.test").Class == AdClass.InterestBased ? 1.0 : 0);
}
