using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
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
        InspectRows.Kind("trace", "Play visit, untracked-ad and ad events in time order, and judge each ad.", context => Trace(context.Settings.Detection)),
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
        var trace = new TraceReplay(new Ledger([.. taxonomy.SubTopics.Select(topic => topic.Id)], taxonomy.NameOf, options, [.. "trace"u8]));
        return row => Play(trace, row);
    }

    private static JsonObject? Play(TraceReplay trace, JsonElement row)
    {
        switch (row.RequiredText("event"))
        {
            case "visit":
                trace.Visit(Site(row, "site") ?? throw Missing("site"), Topic(row, "topic"), Trackers(row));
                return null;
            case "untracked-ad":
                trace.UntrackedAd(Site(row, "selector") ?? throw Missing("selector"), Topic(row, "pageTopic"), Topic(row, "topic"));
                return null;
            case "ad":
                var (adClass, error, reason) = trace.Ad(Site(row, "selector"), Site(row, "advertiser"), Topic(row, "topic"), Topic(row, "pageTopic"));
                return new JsonObject { ["class"] = adClass.ToName(), ["error"] = error, ["reason"] = reason };
            default:
                throw new InvalidDataException("\"event\" must be visit, untracked-ad or ad.");
        }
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
