using FsCheck;
using FsCheck.Fluent;

namespace MyAdChoices.Detection.Tests;

public class MathematicsTests
{
    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(1);

    [Test]
    public void The_band_is_the_extremes_over_every_window_that_ends_now() => ForAllSeeds(random =>
    {
        var (topics, minPages) = (random.Next(1, 9), random.Next(1, 30));
        var pages = RandomPages(random, topics, random.Next(minPages, 200));
        var band = Band.OfWindows(pages, topics, minPages);
        for (var topic = 0; topic < topics; topic++)
        {
            var shares = Enumerable.Range(minPages, pages.Length - minPages + 1)
                .Select(window => (double)pages.Take(window).Count(page => page == topic) / window).ToArray();
            Assert.That((band.Min[topic], band.Max[topic]), Is.EqualTo((shares.Min(), shares.Max())));
        }
    });

    [Test]
    public void The_solver_matches_the_likelihood_ratio_test_of_the_least_favourable_profile() => ForAllSeeds(random =>
    {
        var (band, q) = RandomProblem(random);
        Assert.That(MinimaxProgram.Solve(band, q, Ample).Error, Is.EqualTo(EqualError(band.NearestTo(q), q)).Within(1e-7));
    });

    [Test]
    public void Vanishing_shares_do_not_defeat_the_solver() => ForAllSeeds(random =>
    {
        var topics = random.Next(20, 330);
        var (p, q) = (RandomShares(random, topics, skew: random.Next(3, 12), least: 0), RandomShares(random, topics, skew: random.Next(1, 30), least: 1e-17));
        var band = new Band([.. p.Select(share => share * random.NextDouble())], [.. p.Select(share => share * (1 + random.NextDouble()))]);

        Assert.That(MinimaxProgram.Solve(band, q, Ample).Error, Is.EqualTo(EqualError(band.NearestTo(q), q)).Within(1e-6));
    });

    [Test]
    public void Spreading_stray_readings_leaves_a_band_that_holds_a_distribution() => ForAllSeeds(random =>
    {
        var topics = random.GetItems([1, 2, 32, 330], 1)[0];
        var pages = RandomPages(random, topics, random.GetItems([1, 5, 87, 3915], 1)[0]);
        var band = StrayReadings.SpreadOver(Band.OfWindows(pages, topics, 87), pages);

        Assert.That(band.Min.Zip(band.Max, (min, max) => max - min), Is.All.GreaterThanOrEqualTo(0));
        Assert.That(band.Min.Sum(), Is.InRange(0, 1 + 1e-9));
        Assert.That(band.Max.Sum(), Is.GreaterThanOrEqualTo(1 - 1e-9));
    });

    [TestCase(0.0)]
    [TestCase(0.2)]
    public void Stray_readings_are_levelled_and_real_interests_kept(double misread)
    {
        const int Interests = 20;
        var random = new Random(1);
        short[] pages = [.. Enumerable.Range(0, 2000).Select(_ => (short)random.Next(random.NextDouble() < misread ? 320 : Interests))];
        var asRead = Band.OfWindows(pages, 320, 87);

        var band = StrayReadings.SpreadOver(asRead, pages);

        Assert.That(band.Max[..Interests], Is.EqualTo(asRead.Max[..Interests]).Within(0.001));
        Assert.That(asRead.Max[Interests..].Sum(), Is.GreaterThanOrEqualTo(misread * 3));
        Assert.That(band.Max[Interests..].Sum(), Is.EqualTo(misread).Within(0.03));
    }

    [Test]
    public void Pooling_like_topics_costs_almost_nothing() => ForAllSeeds(random =>
    {
        var (band, q) = RandomProblem(random);
        var best = EqualError(band.NearestTo(q), q);
        Assert.That(MinimaxProgram.SolvePooled(band, q, Ample).Error, Is.InRange(best - 1e-7, best + 0.01));
    });

    [Test]
    public void No_window_is_missed_more_often_than_stated_nor_less_unique() => ForAllSeeds(random =>
    {
        var pages = RandomPages(random, 12, 300);
        var (band, q) = (Band.OfWindows(pages, 12, 20), RandomShares(random, 12));
        var window = pages[..random.Next(20, 301)];
        var test = MinimaxProgram.Solve(band, q, Ample);
        var divergence = window.CountBy(topic => topic).Select(pair => (Share: (double)pair.Value / window.Length, Q: q[pair.Key]))
            .Sum(topic => topic.Share * Math.Log2(topic.Share / topic.Q));

        Assert.That(1 - window.Average(topic => test.D[topic]), Is.LessThanOrEqualTo(test.Error + 1e-9));
        Assert.That(band.LeastDivergenceFrom(q), Is.LessThanOrEqualTo(divergence + 1e-9));
    });

    [Test]
    public void Disjoint_profiles_are_told_apart_without_error()
    {
        var solution = BandProblem.Solve([1, 0], [1, 0], [0, 1], [0.25, 0.75]);

        Assert.That(solution.D, Is.EqualTo(new[] { 1.0, 0 }));
        Assert.That(solution.Error, Is.Zero);
        Assert.That(solution.UniquenessBits, Is.EqualTo(2).Within(1e-12));
    }

    [Test]
    public void A_q_inside_the_band_is_a_coin_toss() =>
        Assert.That(BandProblem.Solve([0.2, 0.2], [0.8, 0.8], [0.3, 0.7], null).Error, Is.EqualTo(0.5).Within(1e-9));

    [Test]
    public void A_topic_that_the_population_never_reads_gives_finite_uniqueness() =>
        Assert.That(BandProblem.Solve([1, 0], [1, 0], [0.5, 0.5], [0, 1]).UniquenessBits, Is.InRange(10, 32));

    [TestCase(new[] { 0.6, 0.6 }, new[] { 0.7, 0.7 }, new[] { 0.5, 0.5 }, "infeasible: pMin adds up to 1.2")]
    [TestCase(new[] { 0.1, 0.1 }, new[] { 0.3, 0.3 }, new[] { 0.5, 0.5 }, "infeasible: pMax adds up to 0.6")]
    [TestCase(new[] { 0.1, 0.6 }, new[] { 0.9, 0.5 }, new[] { 0.5, 0.5 }, "infeasible: pMin[1] is above pMax[1]")]
    [TestCase(new[] { 0.5, 0.5 }, new[] { 0.5, 0.5 }, new[] { 0.5, 0.9 }, "q adds up to 1.4")]
    [TestCase(new[] { 0.5, 0.5 }, new[] { 0.5, 0.5 }, new[] { 1.0 }, "one length")]
    [TestCase(new[] { -0.5, 0.5 }, new[] { 0.5, 0.5 }, new[] { 0.5, 0.5 }, "pMin[0] is not a share")]
    [TestCase(new[] { 0.5, 0.5 }, new[] { 0.5, double.NaN }, new[] { 0.5, 0.5 }, "pMax[1] is not a share")]
    [TestCase(new double[0], new double[0], new double[0], "pMin has 0 shares")]
    public void Bad_numbers_are_an_error_and_never_a_verdict(double[] min, double[] max, double[] q, string cause) =>
        Assert.That(() => BandProblem.Solve(min, max, q, null), Throws.ArgumentException.With.Message.Contains(cause));

    [Test]
    public void The_share_of_contextual_ads_is_recovered_from_revisits()
    {
        var random = new Random(1);
        var topics = new TopicIndex([.. Enumerable.Range(0, 100).Select(topic => $"{topic / 10}/{topic}")]);
        var ads = Enumerable.Range(0, 3000).Select(_ => (short)random.Next(30)).Select(page => new RevisitAd(page, (short)(random.NextDouble() switch
        {
            < 0.3 => page,
            < 0.5 => (page / 10 * 10) + ((page + random.Next(1, 10)) % 10),
            _ => random.Next(100),
        }))).ToArray();

        // The page's topic was never revisited, so only the model can know.
        var q = new UntargetedAds(topics, ads, usePages: true).On(95);

        Assert.That(q.Sum(), Is.EqualTo(1).Within(1e-9));
        Assert.That(q[95], Is.EqualTo(0.3).Within(0.03));
        Assert.That(q[90..].Sum() - q[95], Is.EqualTo(0.2 + 0.045).Within(0.03));
        Assert.That(q[..30].Sum(), Is.EqualTo(0.15).Within(0.03));
    }

    [Test]
    public void Any_sample_of_revisit_ads_gives_a_distribution_with_no_zero() => ForAllSeeds(random =>
    {
        var topics = new TopicIndex([.. Browsing.Topics, "law/courts"]);
        var spread = random.Next(1, 8);
        var ads = Enumerable.Range(0, random.Next(1, 12)).Select(_ => new RevisitAd((short)random.Next(-1, spread), (short)random.Next(spread)));
        var usePages = random.Next(2) == 0;
        var q = new UntargetedAds(topics, [.. ads], usePages).On(usePages ? (short)random.Next(7) : TopicIndex.None);

        Assert.That(q, Is.All.GreaterThan(0));
        Assert.That(q.Sum(), Is.EqualTo(1).Within(1e-9));
    });

    private static void ForAllSeeds(Action<Random> check) =>
        Prop.ForAll(Gen.Choose(0, int.MaxValue - 1).ToArbitrary(), seed => check(new Random(seed)))
            .Check(Config.QuickThrowOnFailure.WithMaxTest(200).WithReplay(17, 23).WithQuietOnSuccess(true));

    private static short[] RandomPages(Random random, int topics, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (short)(Math.Pow(random.NextDouble(), 3) * topics))];

    private static double[] RandomShares(Random random, int topics, int skew = 4, double least = 1e-6)
    {
        var weights = Enumerable.Range(0, topics).Select(_ => Math.Pow(random.NextDouble(), skew) + least).ToArray();
        var total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    private static (Band Band, double[] Q) RandomProblem(Random random)
    {
        var topics = random.GetItems([2, 3, 32, 330], 1)[0];
        return (Band.OfWindows(RandomPages(random, topics, random.Next(87, 2000)), topics, 87), RandomShares(random, topics));
    }

    // Flags topics in falling order of p/q, and the last in part, until false alarms equal misses.
    private static double EqualError(double[] p, double[] q)
    {
        double falseAlarms = 0, misses = 1;
        foreach (var topic in Enumerable.Range(0, p.Length).OrderByDescending(topic => p[topic] / q[topic]))
        {
            var part = Math.Clamp((misses - falseAlarms) / (p[topic] + q[topic]), 0, 1);
            falseAlarms += part * q[topic];
            misses -= part * p[topic];
        }

        return falseAlarms;
    }
}
