using LiteDB;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;

namespace MyAdChoices.Storage.History;

/// <summary>A topic that the person chose for a site.</summary>
internal sealed record Correction(DateTimeOffset Time, string Site, string Topic);

/// <summary>
/// The file's format: one document per record, with nulls left out and times in UTC ticks. A change here needs a new
/// <see cref="FormatVersion"/>. Reading a document of the wrong shape throws, which counts as damage.
/// </summary>
internal static class Documents
{
    public const int FormatVersion = 2;
    public const string Visits = "visits";
    public const string Ads = "ads";
    public const string RevisitAds = "revisitAds";
    public const string Corrections = "corrections";

    public static BsonDocument Write(long number, VisitRecord visit) => Document(number, visit.Time,
        ("site", visit.Site), ("topic", visit.Topic), ("imported", visit.Imported),
        ("trackers", new BsonArray(visit.Trackers.Select(tracker => new BsonValue(tracker)))));

    public static BsonDocument Write(long number, AdRecord ad) => Document(number, ad.Time, ("id", ad.Id),
        ("site", ad.Site), ("pageTopic", ad.PageTopic), ("selector", ad.Selector), ("advertiser", ad.Advertiser), ("topic", ad.Topic),
        ("class", ad.Class.ToName()), ("otherClass", ad.OtherScenarioClass.ToName()), ("error", Number(ad.Error)), ("details", ad.Details.ToJson()),
        ("visit", ad.VisitId is { } visit ? visit : BsonValue.Null), ("chance", Number(ad.Chance)), ("minimaxClass", ad.MinimaxClass.ToName()), ("subjects", string.Join(' ', ad.Subjects)),
        ("bits", Number(ad.UniquenessBits)), ("percentile", Number(ad.UniquenessPercentile)), ("masked", ad.Masked), ("rule", ad.RuleId));

    public static BsonDocument Write(long number, RevisitAdRecord ad) => Document(number, ad.Time,
        ("site", ad.Site), ("selector", ad.Selector), ("pageTopic", ad.PageTopic), ("topic", ad.Topic),
        ("advertiser", ad.Advertiser), ("topics", System.Text.Json.JsonSerializer.Serialize(ad.Topics)));

    public static BsonDocument Write(long number, Correction correction) =>
        Document(number, correction.Time, ("site", correction.Site), ("topic", correction.Topic));

    public static long NumberOf(BsonDocument document) => document["_id"].AsInt64;

    public static VisitRecord ReadVisit(BsonDocument document) => new(
        NumberOf(document), Time(document), Text(document["site"]), document["topic"].AsString,
        [.. document["trackers"].AsArray.Select(Text)], document["imported"].AsBoolean);

    public static AdRecord ReadAd(BsonDocument document) => new()
    {
        Id = Text(document["id"]),
        Time = Time(document),
        Site = Text(document["site"]),
        PageTopic = document["pageTopic"].AsString,
        Selector = document["selector"].AsString,
        Advertiser = document["advertiser"].AsString,
        Topic = document["topic"].AsString,
        Class = Class(document["class"]),
        OtherScenarioClass = Class(document["otherClass"]),
        Error = (double?)document["error"].RawValue,
        Reason = "",
        Details = document["details"].AsString is { } details ? AdDetails.Parse(details) : new AdDetails { Reason = Text(document["reason"]) },
        VisitId = (long?)document["visit"].RawValue,
        Chance = (double?)document["chance"].RawValue,
        MinimaxClass = Class(document[document.ContainsKey("minimaxClass") ? "minimaxClass" : "class"]),
        Subjects = document["subjects"].AsString?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [],
        UniquenessBits = (double?)document["bits"].RawValue,
        UniquenessPercentile = (double?)document["percentile"].RawValue,
        Masked = document["masked"].AsBoolean,
        RuleId = document["rule"].AsString,
    };

    public static RevisitAdRecord ReadRevisitAd(BsonDocument document) =>
        new(Time(document), Text(document["site"]), Text(document["selector"]), document["pageTopic"].AsString, Text(document["topic"]))
        {
            Advertiser = document["advertiser"].AsString,
            Topics = System.Text.Json.JsonSerializer.Deserialize<Chances>(document["topics"].AsString ?? "{}")!,
        };

    public static Correction ReadCorrection(BsonDocument document) => new(Time(document), Text(document["site"]), Text(document["topic"]));

    private static BsonDocument Document(long number, DateTimeOffset time, params ReadOnlySpan<(string Name, BsonValue? Value)> fields)
    {
        var document = new BsonDocument { ["_id"] = number, ["time"] = time.UtcTicks };
        foreach (var (name, value) in fields)
        {
            if (value is { IsNull: false })
            {
                document[name] = value;
            }
        }

        return document;
    }

    private static BsonValue Number(double? value) => value is { } number ? new BsonValue(number) : BsonValue.Null;

    private static DateTimeOffset Time(BsonDocument document) => new((long)document["time"].RawValue, TimeSpan.Zero);

    private static string Text(BsonValue value) => value.AsString ?? throw new InvalidDataException("A record lacks a field.");

    private static AdClass Class(BsonValue value) => AdClassNames.Parse(Text(value)) ?? throw new InvalidDataException("An ad has no known class.");
}
