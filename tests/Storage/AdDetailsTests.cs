using System.Text.Json;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;
using static MyAdChoices.Storage.Tests.Samples;

namespace MyAdChoices.Storage.Tests;

internal sealed class AdDetailsTests : HistoryFixture
{
    private static readonly Chances Hotels = new([new("travel/hotels", 0.625), new("travel/trains", 0.25)]);

    [Test]
    public void Evidence_survives_a_restart_for_old_ads_and_new_and_can_be_read_after_the_store_is_closed()
    {
        var ads = Enumerable.Range(0, 2500).Select(Judged).ToList();
        var revisitAd = new RevisitAdRecord(Start, "news.test", "network.test", null, "travel/hotels") { Advertiser = "inn.test", Topics = Hotels };
        using (var store = Open())
        {
            ads.ForEach(store.SaveAd);
            store.SaveRevisitAd(revisitAd);
            store.Flush();
            store.SaveAd(ads[3] = store.FindAd(ads[3].Id) with { Masked = false, Words = "Revised" });
        }

        var reopened = Open();
        var stored = reopened.Ads();
        Assert.That(stored, Is.EqualTo(ads));
        Assert.That(reopened.RevisitAds(), Is.EqualTo(new[] { revisitAd }));
        reopened.Dispose();
        Assert.That(stored[5].Words, Is.EqualTo("Rooms from 5"));
    }

    [Test]
    public void Only_the_newest_ads_keep_their_gists()
    {
        var gist = JsonSerializer.Deserialize<Gist>(JsonSerializer.Serialize(new byte[96]));
        using var store = Open();
        Enumerable.Range(0, 2500).ToList().ForEach(number =>
            store.SaveAd(Judged(number) with { Evidence = [new(EvidenceSource.Words, Hotels) { Gist = gist }] }));
        store.Flush();

        Assert.That((store.Ads()[0].Evidence.Single().Gist, store.Ads()[0].Evidence.Single().Topics), Is.EqualTo(((Gist)null, Hotels)));
        Assert.That(store.Ads()[^1900].Evidence.Single().Gist, Is.EqualTo(gist));
    }

    [Test]
    public void Forgetting_a_site_takes_the_shares_of_reading_from_every_later_ad()
    {
        const string OldSentence = "Hotels is 12–31% of what this company saw you read, but 2% of the ads it shows a stranger.";
        using var store = Open();
        Enumerable.Range(0, 2500).ToList().ForEach(number => store.SaveAd(Judged(number) with { Reason = number == 20 ? OldSentence : "" }));
        store.SaveVisit(Visit(10, "clinic.test"));
        store.Flush();

        store.Forget("clinic.test");

        var ads = store.Ads();
        Assert.That(ads[9].Reason, Does.Contain("12–31%"));
        Assert.That(ads.Skip(10).Select(ad => ad.Reason), Has.None.Contains("31%"));
        Assert.That(ads[11], Is.EqualTo(Judged(11) with { Figures = Judged(11).Figures.WithoutReading() }));
        Assert.That(FilesHolding("31%"), Is.Empty);
    }

    [Test]
    public void Forgetting_a_selector_takes_its_owners_name_from_its_ads()
    {
        using var store = Open();
        var figures = Judged(1).Figures with { Owner = "Adworks", Chance = 0.9 };
        store.SaveAd(Judged(1) with { Selector = "adworks.test", Figures = figures });
        store.SaveAd(Judged(2) with { Selector = "other.test", Figures = figures });

        store.Forget("adworks.test");

        Assert.That(store.Ads().Select(ad => ad.Figures.Owner), Is.EqualTo(new[] { null, "Adworks" }));
    }

    [Test]
    public void The_words_of_an_expired_ad_leave_the_file()
    {
        using (var store = Open())
        {
            store.SaveAd(Judged(1) with { Words = "Clinic near you" });
            store.SaveAd(Judged(2) with { Time = Start.AddDays(20) });
            store.Flush();
            Assert.That(FilesHolding("Clinic near you"), Is.Not.Empty);
            Clock.Advance(TimeSpan.FromDays(40));
            store.Expire(TimeSpan.FromDays(30));
        }

        Assert.That(FilesHolding("Clinic near you"), Is.Empty);
    }

    [Test]
    public void A_reading_outlasts_a_restart_until_it_is_old_or_anything_is_forgotten([Values] bool forgets)
    {
        using (var store = Open())
        {
            store.SaveReading("key", "what was read");
        }

        using var reopened = Open();
        Clock.Advance(TimeSpan.FromDays(2));
        Assert.That((reopened.FindReading("key", TimeSpan.FromDays(3)), reopened.FindReading("key", TimeSpan.FromDays(1))), Is.EqualTo(("what was read", (string)null)));

        Clock.Advance(forgets ? TimeSpan.Zero : HistoryStore.KeepReadings);
        _ = forgets ? reopened.Forget("any.test") : reopened.Expire(TimeSpan.FromDays(90));
        reopened.Flush();
        Assert.That(FilesHolding("what was read"), Is.Empty);
    }

    [Test]
    public void A_summary_lasts_only_while_no_record_changes()
    {
        byte[] summary = [1, 2, 3];
        using (var store = Open())
        {
            store.SaveAd(Ad(1));
            store.SaveSummary(summary);
        }

        using (var store = Open())
        {
            Assert.That(store.TakeSummary(), Is.EqualTo(summary));
        }

        using (var store = Open())
        {
            Assert.That(store.TakeSummary(), Is.EqualTo(summary));
            store.SaveVisit(Visit(1));
        }

        using var reopened = Open();
        Assert.That(reopened.TakeSummary(), Is.Null);
    }

    [Test]
    public void Visits_in_any_order_stay_sorted_as_blocks_split_and_give_way([Values(1, 2)] int seed)
    {
        var random = new Random(seed);
        var times = new Dictionary<long, DateTimeOffset>();
        for (var restart = 0; restart < 3; restart++)
        {
            using var store = Open();
            for (var step = 0; step < 2500; step++)
            {
                var visit = Visit(random.Next(1, 4000)) with { Time = Start.AddSeconds(random.Next(3000)) };
                store.SaveVisit(visit);
                times[visit.Id] = visit.Time;
            }

            var visits = store.Visits();
            Assert.That(visits.Select(visit => (visit.Id, visit.Time)).Order(), Is.EqualTo(times.Select(entry => (entry.Key, entry.Value)).Order()));
            Assert.That(Enumerable.Range(0, visits.Count).Select(index => visits[index].Time), Is.EqualTo(times.Values.Order()));
        }
    }

    [TestCase("  Rooms \n from\u0007 5 ", "Rooms from 5")]
    [TestCase(" ", null)]
    public void Words_are_kept_on_one_line(string words, string? kept) => Assert.That(AdRecord.WordsToKeep(words), Is.EqualTo(kept));

    [Test]
    public void Words_are_cut_between_characters() => Assert.That(AdRecord.WordsToKeep(new string('x', 119) + "😀"), Has.Length.EqualTo(119));

    private static AdRecord Judged(int number) => Ad(number) with
    {
        Id = $"{number:x32}",
        VisitId = number,
        Chance = 0.875,
        MinimaxClass = AdClass.Undecided,
        Subjects = ["alcohol"],
        Words = $"Rooms from {number}",
        Evidence = [new(EvidenceSource.Landing, Hotels) { IsSure = true }],
        Landing = new(LandingState.Refused, 410),
        Grounds = [new(GroundKind.Topic, "travel", 0.875) { Source = EvidenceSource.Landing }],
        Figures = new(VerdictGround.Tested) { Topic = "travel/hotels", LeastRead = 0.12, MostRead = 0.31, StrangerShare = 0.02 },
        Reason = "",
    };
}
