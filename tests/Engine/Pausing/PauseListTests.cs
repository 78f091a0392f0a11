using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Pausing;

namespace MyAdChoices.Engine.Tests.Pausing;

internal sealed class PauseListTests
{
    [Test]
    public void A_pause_outlives_a_restart_and_ends_by_itself()
    {
        using var folder = new TemporaryFolder();
        var time = new FakeTimeProvider();
        new PauseList(folder.File("pauses.json"), time).Start("clinic.test", TimeSpan.FromMinutes(10));

        var pauses = new PauseList(folder.File("pauses.json"), time);
        Assert.That((pauses.Covers("clinic.test"), pauses.Covers("paper.test"), pauses.Covers(null)), Is.EqualTo((true, false, false)));

        time.Advance(TimeSpan.FromMinutes(10));
        pauses.DropEnded();
        Assert.That(pauses.Covers("clinic.test"), Is.False);
        Assert.That(Directory.GetFiles(folder.Path), Is.Empty);
    }

    [Test]
    public void A_pause_that_cannot_be_saved_does_not_take_effect()
    {
        using var folder = new TemporaryFolder();
        var pauses = new PauseList(folder.File("missing/pauses.json"), TimeProvider.System);

        Assert.That(() => pauses.Start(null, null), Throws.InstanceOf<IOException>());
        Assert.That(pauses.Covers(null), Is.False);
    }

    [Test]
    public void A_damaged_file_pauses_everything_until_resumed()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.File("pauses.json"), "[{\"site\":");

        var pauses = new PauseList(folder.File("pauses.json"), TimeProvider.System);
        Assert.That(pauses.Covers("paper.test"), Is.True);

        pauses.Resume(null);
        Assert.That(pauses.Covers("paper.test"), Is.False);
    }
}
