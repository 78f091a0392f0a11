using System.Diagnostics;
using MyAdChoices.Engine.Pictures;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>What reading pictures costs, through the service's own reader and helper process.</summary>
internal static class PictureCost
{
    private const int Count = 2000;
    private const double MaxMedianMilliseconds = 150;
    private const double MaxGrowth = 1.1;

    /// <summary>False when a target is missed.</summary>
    public static async Task<bool> PrintAsync(IReadOnlyList<byte[]> pictures)
    {
        using var reader = new PictureReader();
        var start = Stopwatch.GetTimestamp();
        if (await reader.CheckAsync() is { } problem)
        {
            Console.WriteLine($"MISSED: the OCR helper cannot start: {problem}");
            return false;
        }

        Console.WriteLine($"The OCR helper starts in {Stopwatch.GetElapsedTime(start).TotalMilliseconds:0} ms");
        using var helper = Process.GetProcessById(reader.HelperProcessId!.Value);
        List<double> times = [], processorTimes = [], megabytes = [];
        for (var index = 0; index < Count; index++)
        {
            // Decoders ignore what follows a file's end, and the cache takes it for a new picture.
            byte[] picture = [.. pictures[index % pictures.Count], .. BitConverter.GetBytes(index)];
            var used = helper.TotalProcessorTime;
            start = Stopwatch.GetTimestamp();
            if ((await reader.ReadAsync(picture)).Failure is { } failure)
            {
                Console.WriteLine($"MISSED: picture {index % pictures.Count} was not read: {failure}");
                return false;
            }

            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            helper.Refresh();
            processorTimes.Add((helper.TotalProcessorTime - used).TotalMilliseconds);
            megabytes.Add(helper.WorkingSet64 / 1048576.0);
        }

        var (median, early, late) = (Quantile(times, 0.5), Quantile(megabytes[250..500], 0.5), Quantile(megabytes[^250..], 0.5));
        var (isQuick, isFlat) = (median <= MaxMedianMilliseconds, late <= early * MaxGrowth);
        Console.WriteLine($"{(isQuick ? "" : "MISSED: ")}A picture: median {median:0} ms (target {MaxMedianMilliseconds}), "
            + $"95% within {Quantile(times, 0.95):0} ms, median processor time {Quantile(processorTimes, 0.5):0} ms");
        Console.WriteLine($"{(isFlat ? "" : "MISSED: ")}The helper's memory: {early:0} MB over pictures 251 to 500, {late:0} MB over the "
            + $"last 250 of {Count} (target: at most {MaxGrowth} times), peak {helper.PeakWorkingSet64 / 1048576} MB");
        return isQuick && isFlat;
    }

    private static double Quantile(List<double> values, double share) => values.Order().ElementAt((int)(share * values.Count));
}
