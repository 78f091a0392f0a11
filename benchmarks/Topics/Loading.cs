using System.Diagnostics;
using Microsoft.Extensions.Time.Testing;
using MyAdChoices.Categorization;
using MyAdChoices.Categorization.Model;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>What it costs to load the model, and how much memory comes back when it is let go.</summary>
internal static class Loading
{
    private const int Rounds = 10;

    public static bool Run()
    {
        var clock = new FakeTimeProvider();
        using var categorizer = new Categorizer(null, ModelFile.DefaultPath, clock);
        Console.WriteLine($"The file has {new FileInfo(ModelFile.DefaultPath).Length >> 20} MB. Resident before loading: {Resident()} MB");
        for (var round = 1; round <= Rounds; round++)
        {
            var (start, processor) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            categorizer.WarmUp();
            var (elapsed, used, loaded) = (Stopwatch.GetElapsedTime(start), Environment.CpuUsage.TotalTime - processor, Resident());
            clock.Advance(Categorizer.IdleLimit);
            Console.WriteLine(
                $"Load {round,2} and its first answer: {elapsed.TotalMilliseconds,4:F0} ms, {used.TotalMilliseconds,4:F0} ms of CPU; "
                + $"{loaded} MB resident, {Resident()} MB once idle");
        }

        return categorizer.ModelProblem is null;
    }

    private static long Resident() => Environment.WorkingSet >> 20;
}
