using LiteDB;
using MyAdChoices.Detection;

namespace MyAdChoices.Storage.History;

/// <summary>Reads the file of release 0.1.0: one document a record, with nulls left out and times in UTC ticks.</summary>
internal static class Format1
{
    /// <summary>Damage costs the rest of one collection, and not those after it.</summary>
    public static void Load(HistoryFile file, HistoryMemory memory, Action<Exception> onDamage)
    {
        (string Collection, Action<BsonDocument> Add)[] collections =
        [
            ("corrections", document => memory.Corrections.Put(new Correction(Time(document), Text(document["site"]), Text(document["topic"])))),
            ("visits", document => memory.Save(ReadVisit(document))),
            ("revisitAds", document => memory.Save(ReadRevisitAd(document))),
            ("ads", document => memory.Save(ReadAd(document))),
        ];
        foreach (var (collection, add) in collections)
        {
            file.Tolerating(onDamage, () =>
            {
                foreach (var document in file.ReadDocuments(collection, onDamage))
                {
                    add(document);
                }
            });
        }
    }

    private static VisitRecord ReadVisit(BsonDocument document) => new(
        document["_id"].AsInt64, Time(document), Text(document["site"]), document["topic"].AsString,
        [.. document["trackers"].AsArray.Select(Text)], document["imported"].AsBoolean);

    private static AdRecord ReadAd(BsonDocument document) => new()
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
        Reason = Text(document["reason"]),
        UniquenessBits = (double?)document["bits"].RawValue,
        UniquenessPercentile = (double?)document["percentile"].RawValue,
        Masked = document["masked"].AsBoolean,
        RuleId = document["rule"].AsString,
    };

    private static RevisitAdRecord ReadRevisitAd(BsonDocument document) =>
        new(Time(document), Text(document["site"]), Text(document["selector"]), document["pageTopic"].AsString, Text(document["topic"]));

    private static DateTimeOffset Time(BsonDocument document) => new((long)document["time"].RawValue, TimeSpan.Zero);

    private static string Text(BsonValue value) => value.AsString ?? throw new InvalidDataException("A record lacks a field.");

    private static AdClass Class(BsonValue value) => AdClassNames.Parse(Text(value)) ?? throw new InvalidDataException("An ad has no known class.");
}
