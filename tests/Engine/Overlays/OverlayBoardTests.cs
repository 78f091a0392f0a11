using System.Text;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Overlays;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Engine.Tests.Overlays;

internal sealed class OverlayBoardTests
{
    [Test]
    public void Pictures_all_differ_and_only_in_what_is_see_through()
    {
        var pictures = Enum.GetValues<AdClass>().SelectMany(adClass => new[] { OverlayPicture.Of(adClass, false), OverlayPicture.Of(adClass, true) })
            .Append(OverlayPicture.Cover).Select(Encoding.ASCII.GetString).ToList();

        Assert.That(pictures, Is.Unique);
        Assert.That(pictures.Select(svg => svg.Replace("opacity=\"1\"", "opacity=\"0\"", StringComparison.Ordinal)).Distinct(), Has.Exactly(1).Items);
    }

    [Test]
    public void An_ad_with_no_verdict_is_covered_for_under_five_seconds_and_only_if_something_blocks([Values] bool blocks)
    {
        using var folder = new TemporaryFolder();
        var time = new FakeTimeProvider();
        var rules = blocks ? """{ "id": "1", "action": "block", "topics": ["travel"] }""" : "";
        File.WriteAllText(folder.File("policy.json"), $$"""{ "default": "allow", "rules": [{{rules}}] }""");
        var board = new OverlayBoard(new PolicyFile(folder.File("policy.json"), topic => topic, Logger.None), time);
        var undecided = OverlayPicture.Of(AdClass.Undecided, masked: false);

        board.Show("ad");
        Assert.That(board.PictureOf("ad"), Is.SameAs(blocks ? OverlayPicture.Cover : undecided));

        time.Advance(TimeSpan.FromSeconds(5));
        Assert.That(board.PictureOf("ad"), Is.SameAs(undecided));
    }
}
