using System.Globalization;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Pausing;

namespace MyAdChoices.Cli.Commands;

/// <summary>Values as the reporting commands say them.</summary>
internal static class Words
{
    public const string Unknown = "-";

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Time(DateTimeOffset time) => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    public static string Topic(string? id) => id is null ? Unknown : Taxonomy.Bundled.NameOf(id);

    public static string Of(Pause pause) =>
        $"{(pause.Site is null ? "everywhere" : $"on {pause.Site}")} until {(pause.Until is { } end ? Time(end) : "you resume")}";

    public static string Of(DetectionModel model) => model == DetectionModel.PageAware ? "page-aware" : model.ToString().ToLowerInvariant();

    public static string Of(SelectorProgress progress)
    {
        var (pages, ads) = (progress.PagesNeeded - progress.Pages, progress.RevisitAdsNeeded - progress.RevisitAds);
        string?[] missing = [pages > 0 ? Count(pages, "more page") : null, ads > 0 ? Count(ads, "more revisit ad") : null];
        return progress.IsReady ? "ready" : $"needs {string.Join(" and ", missing.OfType<string>())}";
    }
}
