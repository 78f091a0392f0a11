using System.Buffers;
using System.Globalization;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>The history as the lines of a CSV file, each with its CRLF. Times are UTC.</summary>
public static class HistoryCsv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    public static IEnumerable<string> Ads(IEnumerable<AdRecord> ads) =>
        ads.Select(ad => Row(
                Time(ad.Time), ad.Site, ad.Selector, ad.Advertiser, ad.Topic, ad.Class.ToName(), Number(ad.Error), ad.Reason,
                Flag(ad.Masked), ad.RuleId, ad.PageTopic, Number(ad.UniquenessBits), Number(ad.UniquenessPercentile)))
            .Prepend(Row(
                "time", "site", "selector", "advertiser", "topic", "class", "error", "reason",
                "masked", "rule", "pageTopic", "uniquenessBits", "uniquenessPercentile"));

    public static IEnumerable<string> Visits(IEnumerable<VisitRecord> visits) =>
        visits.Select(visit => Row(Time(visit.Time), visit.Site, visit.Topic, string.Join(' ', visit.Trackers), Flag(visit.Imported)))
            .Prepend(Row("time", "site", "topic", "trackers", "imported"));

    private static string Row(params string?[] cells) => string.Join(',', cells.Select(Cell)) + "\r\n";

    private static string Cell(string? text)
    {
        text ??= "";

        // A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe keeps it text.
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);

    private static string? Number(double? number) => number?.ToString("0.####", CultureInfo.InvariantCulture);

    private static string Flag(bool flag) => flag ? "true" : "false";
}
