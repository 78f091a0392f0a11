using System.Text;
using MyAdChoices.Detection;
using MyAdChoices.Engine.PageChannel;

namespace MyAdChoices.Engine.Tests.PageChannel;

internal sealed class OverlayPictureTests
{
    [Test]
    public void Pictures_all_differ_and_only_in_what_is_see_through()
    {
        var pictures = Enum.GetValues<AdClass>().SelectMany(adClass => new[] { OverlayPicture.Of(adClass, false), OverlayPicture.Of(adClass, true) })
            .Append(OverlayPicture.Cover).Append(OverlayPicture.Blank).Select(Encoding.ASCII.GetString).ToList();

        Assert.That(pictures, Is.Unique);
        Assert.That(pictures.Select(svg => svg.Replace("opacity=\"1\"", "opacity=\"0\"", StringComparison.Ordinal)).Distinct(), Has.Exactly(1).Items);
        Assert.That(pictures[^1], Does.Not.Contain("opacity=\"1\""));
    }
}
