using System.Diagnostics;

namespace MyAdChoices.Ads.Benchmarks;

internal static class LandingBenchmark
{
    public static void Clicks(string path, string lists, AdKnowledge knowledge, Scoreboard board)
    {
        Console.WriteLine($"clicks, {lists}");
        var rows = Rows.Read<ClickRow>(path)
            .Select(row => (row.ClickUrl, Truth: row.LandingDomain, Read: knowledge.ReadClick(row.ClickUrl)?.Domain)).ToList();
        board.Share("readable landings right", rows.Count(row => row.Truth is not null && row.Read == row.Truth),
            rows.Count(row => row.Truth is not null), atLeast: 0.96);
        board.Share("rows with a wrong answer", rows.Count(row => row.Read is not null && row.Read != row.Truth), rows.Count, atMost: 0.12);
        foreach (var row in rows.Where(row => row.Read != row.Truth))
        {
            board.Miss($"{row.Read ?? "nothing"} for {row.Truth ?? "nothing"}: {row.ClickUrl}");
        }
    }

    public static void Creatives(string path, string lists, AdKnowledge knowledge, Scoreboard board)
    {
        Console.WriteLine($"creatives, {lists}");
        var rows = Rows.Read<CreativeRow>(path);
        var clock = Stopwatch.StartNew();
        var read = rows.Select(row => (Row: row, Creative: knowledge.ReadCreative(row.Html, row.FrameUrl))).ToList();
        var milliseconds = clock.Elapsed.TotalMilliseconds / rows.Count;
        var readable = read.Where(pair => pair.Row.InMarkup).ToList();
        board.Share("first domain right", readable.Count(pair => IsRight(pair.Row, pair.Creative)), readable.Count, atLeast: 0.90);
        var guessed = read.Count(pair => !pair.Row.InMarkup && pair.Creative.Landings.Count > 0 && !IsRight(pair.Row, pair.Creative));
        Console.WriteLine($"  another domain given where the landing is not in the markup: {guessed}/{rows.Count - readable.Count}; {milliseconds:F1} ms a creative");
        foreach (var (row, creative) in read.Where(pair => !IsRight(pair.Row, pair.Creative)))
        {
            board.Miss($"{row.Id} [{string.Join(' ', creative.Landings.Select(landing => landing.Domain))}] for [{string.Join(' ', row.LandingDomains)}]{(row.InMarkup ? "" : " (not in markup)")}");
        }
    }

    private static bool IsRight(CreativeRow row, Creative creative) =>
        creative.Landings is [var first, ..] && row.LandingDomains.Contains(first.Domain);

    private sealed record ClickRow(string ClickUrl, string? LandingDomain);

    private sealed record CreativeRow(string? Id, string Html, string? FrameUrl, string[] LandingDomains, bool InMarkup);
}
