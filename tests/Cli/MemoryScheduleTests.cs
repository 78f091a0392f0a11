using MyAdChoices.Cli.Hosting;

namespace MyAdChoices.Cli.Tests;

internal sealed class MemoryScheduleTests
{
    private const long Megabyte = 1 << 20;

    [Test]
    public void Quiet_brings_pauses_and_then_rest_and_work_begins_the_count_again()
    {
        var (schedule, allocated) = (new MemorySchedule(), 0L);
        IEnumerable<(double, MemoryState)> Quiet(int looks) =>
            Enumerable.Range(1, looks).Select(look => ((look * MemorySchedule.Gap).TotalSeconds, State: schedule.Look(allocated += 1000, 0)))
                .Where(look => look.State != MemoryState.Working).ToList();

        Assert.That(Quiet(27), Is.EqualTo(new[] { (28.0, MemoryState.Paused) }));
        Assert.That(schedule.Look(allocated += Megabyte, 0), Is.EqualTo(MemoryState.Working));
        Assert.That(Quiet(42), Is.EqualTo(new[] { (28.0, MemoryState.Paused), (56.0, MemoryState.Paused), (84.0, MemoryState.AtRest) }));
    }

    [Test]
    public void What_a_collection_allocates_does_not_put_rest_off()
    {
        var schedule = new MemorySchedule();
        Enumerable.Range(0, 41).ToList().ForEach(_ => schedule.Look(0, 0));
        schedule.NoteCollection(allocated: 6 * Megabyte, heap: 0);

        Assert.That(schedule.Look(6 * Megabyte, 0), Is.EqualTo(MemoryState.AtRest));
    }

    [TestCase(10, 1, 20, ExpectedResult = false)]
    [TestCase(10, 1, 30, ExpectedResult = true)]
    [TestCase(10, 100, 30, ExpectedResult = false)]
    [TestCase(10, 100, 100, ExpectedResult = true)]
    [TestCase(0, 100, 30, ExpectedResult = true)]
    public bool Heavy_work_may_swell_the_heap_further_except_at_the_start(int earlierLooks, int allocatedMegabytes, int grownMegabytes)
    {
        var schedule = new MemorySchedule();
        Enumerable.Range(0, earlierLooks).ToList().ForEach(_ => schedule.Look(0, 0));
        schedule.NoteCollection(allocated: 0, heap: 40 * Megabyte);

        return schedule.Look(allocatedMegabytes * Megabyte, (40 + grownMegabytes) * Megabyte) == MemoryState.Swollen;
    }
}
