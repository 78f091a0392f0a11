namespace MyAdChoices.Ocr;

/// <summary>Chooses the frames of an animation to read. An ad holds still while it wants to be read.</summary>
internal static class FrameChoice
{
    private const int HeldMilliseconds = 500;

    /// <summary>The frames that are held longest. Where too few are held, others at even steps, back from the last.</summary>
    public static List<int> Of(IReadOnlyList<int> durations, int count)
    {
        var held = Enumerable.Range(0, durations.Count).Where(index => durations[index] >= HeldMilliseconds)
            .OrderByDescending(index => durations[index]).ToList();
        var last = Math.Max(0, durations.Count - 1);
        var spread = Enumerable.Range(0, count).Select(step => last - (int)Math.Round((double)step * last / (count - 1)));

        // With many frames of one length, the first few alone would miss the end, which names the advertiser.
        var chosen = held.Count > count && durations[held[count]] == durations[held[0]] ? spread : held.Concat(spread);
        return [.. chosen.Distinct().Take(count).Order()];
    }
}
