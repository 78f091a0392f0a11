using System.Diagnostics;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Tests.Pictures;

/// <summary>The life of the helper process. Shell scripts stand in for a helper that goes wrong.</summary>
[Platform("Linux")]
public sealed class HelperTests
{
    private const string SayReady = @"printf '\001\000\000\000\000'";

    private readonly FakeTimeProvider _time = new();

    [Test]
    public async Task It_ends_when_idle_and_starts_again_only_for_a_new_picture()
    {
        using var reader = new PictureReader(new RecentReadings(), _time);
        var picture = Sample.Fresh();
        await reader.ReadAsync(picture);
        var first = reader.HelperProcessId!.Value;

        _time.Advance(HelperKeeper.IdleLimit);

        Assert.That(IsRunning(first), Is.False);
        Assert.That((await reader.ReadAsync(picture)).Words, Is.EqualTo(Sample.Words));
        Assert.That(reader.HelperProcessId, Is.Null);
        Assert.That((await reader.ReadAsync(Sample.Fresh())).Words, Is.EqualTo(Sample.Words));
    }

    [Test]
    public async Task It_ends_with_its_reader()
    {
        var reader = new PictureReader();
        Assert.That(await reader.CheckAsync(), Is.Null);
        var helper = reader.HelperProcessId!.Value;

        reader.Dispose();

        Assert.That(IsRunning(helper), Is.False);
    }

    [Test]
    public async Task It_ends_when_its_input_closes_as_when_its_parent_is_killed()
    {
        var command = HelperCommand.Create();
        command.RedirectStandardInput = command.RedirectStandardOutput = true;
        using var helper = Process.Start(command)!;
        Assert.That((await HelperWire.ReceiveReadingAsync(helper.StandardOutput.BaseStream)).Failure, Is.Null);

        helper.StandardInput.Close();

        await Eventually.HoldsAsync(() => helper.HasExited, "the helper to end");
    }

    // dd replaces its standard input and output, so the pipes are kept open as 3 and 4.
    [TestCase("head -c 1 >/dev/null", PictureFailure.HelperCrashed)]
    [TestCase("echo nonsense; exec sleep 600", PictureFailure.HelperCrashed)]
    [TestCase("exec dd if=/dev/zero of=/dev/null bs=450M count=200 3>&1 4<&0", PictureFailure.TooMuchMemory)]
    public async Task A_helper_that_goes_wrong_costs_one_reading(string script, PictureFailure failure)
    {
        using var reader = FirstRunning($"{SayReady}; {script}");
        var picture = Sample.Fresh();

        Assert.That((await reader.ReadAsync(picture)).Failure, Is.EqualTo(failure));
        Assert.That((await reader.ReadAsync(picture)).Words, Is.EqualTo(Sample.Words));
    }

    [Test]
    public async Task A_helper_that_hangs_is_ended_and_costs_one_reading()
    {
        using var reader = FirstRunning($"{SayReady}; exec sleep 600");
        await reader.CheckAsync();
        var hung = reader.HelperProcessId!.Value;

        var reading = reader.ReadAsync(Sample.Fresh());
        await Eventually.HoldsAsync(() =>
        {
            _time.Advance(PictureLimits.MaxTime);
            return reading.IsCompleted;
        }, "the reading to be given up");

        Assert.That((await reading).Failure, Is.EqualTo(PictureFailure.TooSlow));
        Assert.That(IsRunning(hung), Is.False);
        Assert.That((await reader.ReadAsync(Sample.Fresh())).Words, Is.EqualTo(Sample.Words));
    }

    [Test]
    public async Task A_helper_that_cannot_start_says_why_and_is_tried_again_later()
    {
        using var reader = FirstRunning("echo 'libstdc++.so.6 is missing' >&2");

        Assert.That(await reader.CheckAsync(), Is.EqualTo("libstdc++.so.6 is missing"));
        Assert.That((await reader.ReadAsync(Sample.Fresh())).Failure, Is.EqualTo(PictureFailure.OcrUnavailable));

        _time.Advance(HelperKeeper.RetryAfter);
        Assert.That((await reader.ReadAsync(Sample.Fresh())).Words, Is.EqualTo(Sample.Words));
        Assert.That(reader.Problem, Is.Null);
    }

    private static bool IsRunning(int id) => Directory.Exists($"/proc/{id}");

    /// <summary>Later helpers are real.</summary>
    private PictureReader FirstRunning(string script)
    {
        var starts = 0;
        return new PictureReader(new RecentReadings(), _time, () => starts++ == 0 ? new("sh", ["-c", script]) : HelperCommand.Create());
    }
}
