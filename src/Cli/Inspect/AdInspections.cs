using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Engine.Lists;

namespace MyAdChoices.Cli.Inspect;

/// <summary><c>inspect click</c>, <c>creative</c>, <c>request</c> and <c>har</c>.</summary>
internal sealed class AdInspections : ICommandGroup
{
    public string Parent => "inspect";

    public IEnumerable<Command> Commands() =>
    [
        InspectRows.Kind("click", "Read the landing out of each click_url.", Click),
        InspectRows.Kind("creative", "Read the landings and the topic out of each ad's html and frame_url.", Creative),
        InspectRows.Kind("request", "Say whether each url, asked for by a page as a type, is on the ad list.", Request),
        Har(),
    ];

    private static Func<JsonElement, JsonObject?> Click(CommandContext context)
    {
        var knowledge = KnowledgeOf(context);
        return row =>
        {
            var landing = knowledge.ReadClick(row.RequiredText("click_url"));
            return new JsonObject { ["landing_domain"] = landing?.Domain, ["landing_url"] = landing?.Url };
        };
    }

    private static Func<JsonElement, JsonObject?> Creative(CommandContext context)
    {
        var knowledge = KnowledgeOf(context);

        // Needed until the last row, after which the process ends.
        var categorizer = new AdCategorizer(new Categorizer());
        return row =>
        {
            var creative = knowledge.ReadCreative(row.RequiredText("html"), row.OptionalText("frame_url"));
            var advertiser = creative.Landings is [var best, ..] ? best.Domain : null;
            return new JsonObject
            {
                ["landing_domains"] = new JsonArray([.. creative.Landings.Select(landing => (JsonNode)landing.Domain)]),
                ["topic"] = AdCategorizer.Combine([categorizer.OfWords(advertiser, creative.Text)]).Topic,
                ["selector"] = creative.Selector,
                ["text"] = creative.Text,
            };
        };
    }

    private static Func<JsonElement, JsonObject?> Request(CommandContext context)
    {
        var ads = KnowledgeOf(context).Ads;
        return row =>
        {
            var url = row.RequiredText("url");
            if (!url.Contains(':'))
            {
                throw new InvalidDataException("\"url\" must be a whole URL, such as https://example.com/ad.js.");
            }

            var name = row.OptionalText("type") is { Length: > 0 } given ? given : "other";
            var type = RequestTypes.FromName(name.ToLowerInvariant()) ?? throw new InvalidDataException(
                "\"type\" must be main_frame, sub_frame, script, stylesheet, image, font, media, object, xmlhttprequest, ping, websocket or other.");
            var match = ads.Match(url, row.OptionalText("page"), type);
            return new JsonObject
            {
                ["ad"] = match.IsListed,
                ["rule"] = match.IsListed ? match.Rule : null,
                ["exception"] = match.IsListed ? null : match.Rule,
            };
        };
    }

    private static Command Har()
    {
        var file = new Argument<string>("FILE") { Description = "A HAR file from a browser's Network panel, plain or gzip." };
        return new Command("har", "Report a browser recording's pages, third parties, selectors and ads.") { file, CommonOptions.Json }
            .WithExamples("inspect har news.har", "inspect har news.har.gz --json --set Lists:Files=easylist.txt")
            .Runs(context =>
            {
                var recording = Recording.Read(context.Arguments.GetRequiredValue(file), KnowledgeOf(context));
                if (context.Json)
                {
                    Output.Json(recording);
                }
                else
                {
                    RecordingReport.Print(recording);
                }

                return ExitCode.Done;
            });
    }

    private static AdKnowledge KnowledgeOf(CommandContext context)
    {
        var files = context.Settings.ListFiles;
        var knowledge = ListStore.Offline(files);
        foreach (var (path, count) in files.Zip(knowledge.Ads.Counts).Where(list => list.Second.Skipped > 0 || list.Second.Rules == 0))
        {
            Output.Warning($"{path}: {count.Rules:N0} rules loaded, {count.Skipped:N0} unsupported lines skipped.");
        }

        return knowledge;
    }
}
