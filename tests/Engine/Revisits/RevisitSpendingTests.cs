using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Revisits;

namespace MyAdChoices.Engine.Tests.Revisits;

internal sealed class RevisitSpendingTests
{
    [TestCase(0.05)]
    [TestCase(0.25)]
    public void Pages_that_teach_more_are_revisited_more_within_the_ratio(double ratio)
    {
        var budget = new RevisitBudget(new Random(1));
        var (rare, usual) = (0, 0);
        for (var page = 1; page <= 4000; page++)
        {
            var isRare = page % 10 == 0;
            (isRare ? ref rare : ref usual) += budget.Spend(ratio, isRare ? 0.5 : 0.1) ? 1 : 0;
            Assert.That(rare + usual, Is.LessThanOrEqualTo((ratio * page) + 2.001));
        }

        Assert.That(rare + usual, Is.GreaterThan((ratio * 4000) - 10));
        Assert.That(rare / 400.0, Is.GreaterThan(4 * usual / 3600.0));
    }

    [Test]
    public void Empty_revisits_raise_a_notice_and_make_their_site_less_promising_until_one_finds_an_ad()
    {
        var empty = new EmptyRevisits();
        void Add(int sightings) => empty.Add("walled.test", sightings, ConsentChoice.Refuse, ConsentOutcome.Unanswered);

        Add(0);
        Add(0);
        Assert.That(empty.Notice, Is.Null);
        Add(0);
        Assert.That(empty.Notice, Is.EqualTo(new NoAdsNotice(3, 3, NoAdsCause.NoWayToRefuse)));
        Assert.That((empty.PromiseOf("walled.test"), empty.PromiseOf("open.test")), Is.EqualTo((0.125, 1)));
        Add(2);
        Assert.That((empty.Notice, empty.PromiseOf("walled.test")), Is.EqualTo(((NoAdsNotice)null, 1)));
    }

    [Test]
    public async Task The_status_tells_of_empty_revisits_until_the_answer_to_consent_changes()
    {
        await using var rig = new RevisitRig { Sightings = () => 0 };
        await rig.StartAsync(RevisitRig.NoBrowser);
        for (var page = 0; page < 3; page++)
        {
            await rig.RevisitAsync($"news.test/{page}");
        }

        Assert.That(rig.Revisitor.Status.NoAds, Is.EqualTo(new NoAdsNotice(3, 3, NoAdsCause.NoBrowser)));
        rig.Consent = ConsentChoice.Accept;
        Assert.That(rig.Revisitor.Status.NoAds, Is.Null);
    }

    [TestCase("Mozilla/5.0 Firefox/153.0", 1)]
    [TestCase("Mozilla/5.0 Chrome/140.0.0.0", 1)]
    [TestCase("Mozilla/5.0 Chrome/156.0.0.0", 3)]
    public void Client_hints_that_contradict_the_user_agent_are_removed(string userAgent, int headersLeft)
    {
        var headers = new HeaderDictionary { ["User-Agent"] = userAgent, ["sec-ch-ua"] = "\"Chromium\";v=\"156\"", ["sec-ch-ua-mobile"] = "?0" };

        ClientHints.RemoveContradicting(headers);

        Assert.That(headers, Has.Count.EqualTo(headersLeft));
    }
}
