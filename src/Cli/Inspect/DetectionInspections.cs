using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Detection;

namespace MyAdChoices.Cli.Inspect;

internal sealed class DetectionInspections : ICommandGroup
{
    public string Parent => "inspect";

    public IEnumerable<Command> Commands() =>
    [
        InspectRows.Kind("solve", "Solve the detector's linear program for pMin, pMax and q, and give the uniqueness against population.", _ => Solve),
        InspectRows.Kind("trace", "Play visit, untracked-ad, ad and reset events in time order, and judge each ad.", context => Trace(context.Settings.Detection)),
    ];

    internal static JsonObject Solve(JsonElement row)
    {
        double[] Required(string name) => Numbers(row, name) ?? throw Missing(name);

        var solution = BandProblem.Solve(Required("pMin"), Required("pMax"), Required("q"), Numbers(row, "population"));
        return new JsonObject
        {
            ["d"] = JsonSerializer.SerializeToNode(solution.D),
            ["error"] = solution.Error,
            ["uniquenessBits"] = solution.UniquenessBits,
        };
    }

    internal static Func<JsonElement, JsonObject?> Trace(DetectionOptions options)
    {
        // A fixed key, so that the same trace always gives the same verdicts.
        var taxonomy = Taxonomy.Bundled;
        string[] topics = [.. taxonomy.SubTopics.Select(topic => topic.Id)];
        var trace = new TraceReplay(new Ledger(topics, taxonomy.NameOf, options, [.. "trace"u8]) { OwnerOf = AdKnowledge.OwnerOf });

        // Needed until the last row, after which the process ends. It loads its model only for an ad that gives text.
        var reader = new AdCategorizer(new Categorizer());
        return row => Play(trace, reader, row);
    }

    private static JsonObject? Play(TraceReplay trace, AdCategorizer reader, JsonElement row)
    {
        switch (row.RequiredText("event"))
        {
            case "visit":
                var imported = row.TryGetProperty("imported", out var flag) && flag.ValueKind == JsonValueKind.True;
                trace.Visit(Site(row, "site") ?? throw Missing("site"), Topic(row, "topic"), Trackers(row), Time(row), imported);
                return null;
            case "untracked-ad":
                trace.UntrackedAd(Ad(reader, row) is { Selector: not null } shown ? shown : throw Missing("selector"));
                return null;
            case "ad":
                var verdict = trace.Ad(Ad(reader, row));
                return new JsonObject
                {
                    ["class"] = verdict.Class.ToName(),
                    ["error"] = verdict.Error,
                    ["chance"] = verdict.Chance,
                    ["minimaxClass"] = verdict.MinimaxClass.ToName(),
                    ["reason"] = verdict.Reason,
                };
            case "reset":
                trace.Reset();
                return null;
            default:
                throw new InvalidDataException("\"event\" must be visit, untracked-ad, ad or reset.");
        }
    }

    private static AdFacts Ad(AdCategorizer reader, JsonElement row)
    {
        var ad = new AdFacts(Site(row, "selector"), Site(row, "advertiser"), Topic(row, "topic"), Topic(row, "pageTopic"), Site(row, "site"), null)
        {
            Time = Time(row),
        };
        if (ad.Topic is not null || row.OptionalText("text") is not { } text || string.IsNullOrWhiteSpace(text))
        {
            return ad;
        }

        var reading = AdCategorizer.Combine([reader.OfWords(ad.Advertiser, text)]);
        return ad with { Topic = reading.Topic, Topics = reading.Topics };
    }

    private static DateTimeOffset? Time(JsonElement row)
    {
        // As seconds, this would be after the year 5000.
        const double LeastMilliseconds = 1e11;
        return !row.TryGetProperty("time", out var time) || time.ValueKind == JsonValueKind.Null ? null
            : time.ValueKind == JsonValueKind.Number && time.GetDouble() is >= 0 and < LeastMilliseconds * 1000 and var number
                ? DateTimeOffset.UnixEpoch.AddSeconds(number < LeastMilliseconds ? number : number / 1000)
            : time.ValueKind == JsonValueKind.String
                && DateTimeOffset.TryParse(time.GetString(), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var parsed) ? parsed
            : throw new InvalidDataException("\"time\" must be a date such as 2026-03-01T09:30:00Z, or seconds since 1970.");
    }

    private static InvalidDataException Missing(string name) => new($"The row has no \"{name}\".");

    private static string? Site(JsonElement row, string name) => Tidy(row.OptionalText(name));

    private static string? Tidy(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim().ToLowerInvariant();

    private static string? Topic(JsonElement row, string name) =>
        Tidy(row.OptionalText(name)) is not { } given ? null
        : Taxonomy.Bundled.Find(given) is { } topic && topic.Id.Contains('/') ? topic.Id
        : throw new InvalidDataException($"\"{name}\" is not a sub-topic such as travel/trains. `myadchoices topics` lists them.");

    private static string[] Trackers(JsonElement row) =>
        [.. Items(row, "trackers", JsonValueKind.String, "strings")?.Select(item => Tidy(item.GetString())).OfType<string>() ?? []];

    private static double[]? Numbers(JsonElement row, string name) =>
        Items(row, name, JsonValueKind.Number, "numbers")?.Select(item => item.GetDouble()).ToArray();

    private static IEnumerable<JsonElement>? Items(JsonElement row, string name, JsonValueKind kind, string kindName) =>
        !row.TryGetProperty(name, out var array) || array.ValueKind == JsonValueKind.Null ? null
        : array.ValueKind == JsonValueKind.Array && array.EnumerateArray().All(item => item.ValueKind == kind) ? array.EnumerateArray().AsEnumerable()
        : throw new InvalidDataException($"\"{name}\" must be an array of {kindName}.");
}
