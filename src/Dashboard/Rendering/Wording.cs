using System.Globalization;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Rendering;

/// <summary>How numbers, classes and topics are put on every page.</summary>
internal static class Wording
{
    public const int PagesForLikeness = 20;

    /// <summary>The order of legends, tiles and stacked bars.</summary>
    public static readonly AdClass[] Classes = [AdClass.InterestBased, AdClass.Retargeted, AdClass.NotInterestBased, AdClass.Undecided];

    /// <summary>The sub-topics by top-level topic, as pickers list them. Nobody should have to begin with the adult ones.</summary>
    public static readonly IGrouping<string, Topic>[] TopicGroups =
        [.. Taxonomy.Bundled.SubTopics.GroupBy(topic => Taxonomy.TopOf(topic.Id)).OrderBy(group => group.Key == "adult")];

    public static string Number(int number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(int count, string thing) => $"{Number(count)} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Rounding never turns some into none, or most into all.</summary>
    public static string Percent(double share) => share switch
    {
        > 0 and < 0.005 => "<1%",
        >= 0.995 and < 0.999_999 => ">99%",
        _ => $"{Math.Round(share * 100, MidpointRounding.AwayFromZero)}%",
    };

    /// <summary>A share as an SVG length.</summary>
    public static string Length(double share) => (Math.Clamp(share, 0, 1) * 100).ToString("0.##", CultureInfo.InvariantCulture) + "%";

    public static string Bits(double bits, double? percentile) =>
        FormattableString.Invariant($"{bits:0.00} bits{(percentile is { } rank ? $", percentile {Math.Floor(rank)}" : "")}");

    /// <summary>A handful of pages resembles almost any profile by chance.</summary>
    public static double? Likeness(TrackerView? tracker) => tracker?.Pages >= PagesForLikeness ? tracker.Similarity : null;

    public static string NameOf(string topic) => Taxonomy.Bundled.NameOf(topic);

    public static string Sentence(Rule rule) => rule.Describe(NameOf);

    public static string NameOf(AdClass adClass) => adClass switch
    {
        AdClass.InterestBased => "Interest-based",
        AdClass.Retargeted => "Retargeted",
        AdClass.NotInterestBased => "Not interest-based",
        _ => "Undecided",
    };

    public static string MeaningOf(AdClass adClass) => adClass switch
    {
        AdClass.InterestBased => "Seems chosen from what you have read",
        AdClass.Retargeted => "From a site that you had visited",
        AdClass.NotInterestBased => "A stranger could as well have seen it",
        _ => "Too little is known to say",
    };
}
