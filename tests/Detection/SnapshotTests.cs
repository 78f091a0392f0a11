using System.Text.Json;

namespace MyAdChoices.Detection.Tests;

public class SnapshotTests
{
    private static readonly string[] Selectors = ["ads.test", "one.owned", "two.owned"];

    [Test]
    public void A_loaded_ledger_answers_and_goes_on_as_the_one_that_recorded_everything([Range(1, 3)] int seed)
    {
        var (whole, loaded) = (new Person().Ledger, new Person().Ledger);
        Record(whole, seed, firstVisit: 1000);
        Assert.That(loaded.TryLoad(new MemoryStream(Saved(whole))));
        Assert.That(Answers(loaded), Is.EqualTo(Answers(whole)));

        Array.ForEach([whole, loaded], ledger => Record(ledger, seed + 100, firstVisit: 1350));
        Assert.That(Answers(loaded), Is.EqualTo(Answers(whole)));
    }

    [Test]
    public void A_damaged_or_foreign_snapshot_is_refused_and_changes_nothing()
    {
        var (source, target) = (new Person().Ledger, new Person().Ledger);
        Record(source, 1, firstVisit: 1000);
        Record(target, 2, firstVisit: 1000);
        var (saved, before) = (Saved(source), Answers(target));
        byte[] flipped = [.. saved];
        flipped[saved.Length / 2] ^= 1;

        Assert.That(new[] { [], saved[..10], saved[..^1], flipped, Saved(new Browsing().Ledger) }.Select(bytes => target.TryLoad(new MemoryStream(bytes))), Is.All.False);
        Assert.That(new Ledger(Person.Topics, id => id, new DetectionOptions(), [1]).TryLoad(new MemoryStream(saved)), Is.False, "other owners");
        Assert.That(Answers(target), Is.EqualTo(before));
    }

    private static byte[] Saved(Ledger ledger)
    {
        using var stream = new MemoryStream();
        ledger.Save(stream);
        return stream.ToArray();
    }

    private static void Record(Ledger ledger, int seed, int firstVisit)
    {
        var random = new Random(seed);
        string Topic() => random.Next(8) == 0 ? null : random.GetItems(random.Next(2) == 0 ? Person.Interests : Person.Topics, 1)[0];
        string Site() => $"site{random.Next(30)}.test";
        string Selector() => random.GetItems(Selectors, 1)[0];
        for (var visit = firstVisit; visit < firstVisit + 400; visit++)
        {
            var (id, site, topic) = (random.Next(10) == 0 ? random.Next(2000) : visit, Site(), Topic());
            ledger.RecordVisit(id, site, topic, imported: random.Next(10) == 0, DateTimeOffset.UnixEpoch.AddHours(visit * 3));
            ledger.RecordTrackers(id, [Selector(), $"tracker{random.Next(9)}.test"]);
            for (var ads = visit == firstVisit + 300 ? 60 : 2; ads > 0; ads--)
            {
                ledger.RecordAd(new AdFacts(Selector(), random.Next(5) == 0 ? Site() : null, Topic(), topic, site, id) { Id = $"{visit}-{random.Next(60)}" });
            }

            ledger.RecordRevisitAd(new AdFacts(Selector(), Site(), Topic(), topic, site, null));
        }
    }

    private static string Answers(Ledger ledger) => JsonSerializer.Serialize(new object[]
    {
        ledger.Progress(), ledger.Trackers(), ledger.ActualProfile(),
        Selectors.Select(selector => new object[]
        {
            ledger.Describe(selector), ledger.TargetingOf(selector), ledger.RevisitWorth("site1.test", Person.Interests[0]),
            ledger.Judge(new AdFacts(selector, null, Person.Interests[1], Person.Interests[0], "site2.test", null)),
            ledger.Judge(new AdFacts(selector, "site3.test", Person.Interests[1], null, null, 1200)),
        }),
    });
}
