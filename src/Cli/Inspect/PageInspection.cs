using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Inspect;

/// <summary><c>inspect page</c>: the topic of a page, from its HTML, its title and text, or its address alone.</summary>
internal sealed class PageInspection : ICommandGroup
{
    public string Parent => "inspect";

    public IEnumerable<Command> Commands() =>
    [
        InspectRows.Kind("page", "Give the topic of each page: \"url\", with \"html\", or \"title\" and \"text\", or neither.", _ =>
        {
            var categorizer = LoadModel();
            return row => Answer(categorizer, row);
        }),
    ];

    /// <summary>Says on standard error if keywords will have to do.</summary>
    internal static Categorizer LoadModel()
    {
        var categorizer = new Categorizer();
        categorizer.WarmUp();
        if (categorizer.ModelProblem is { } problem)
        {
            Console.Error.WriteLine(problem);
        }

        return categorizer;
    }

    private static JsonObject Answer(Categorizer categorizer, JsonElement row)
    {
        var (url, html, title, text) = (row.OptionalText("url"), row.OptionalText("html"), row.OptionalText("title"), row.OptionalText("text"));
        if ((url ?? html ?? title ?? text) is null)
        {
            throw new InvalidDataException("The row has no \"url\", \"html\", \"title\" or \"text\". Give at least one.");
        }

        var reading = string.IsNullOrEmpty(html) ? categorizer.OfText(url ?? "", title, text) : categorizer.OfHtml(url ?? "", html);
        return new()
        {
            ["topic"] = reading.Topic,
            ["candidates"] = new JsonArray([.. reading.Candidates.Select(id => JsonValue.Create(id))]),
            ["evidence"] = reading.Evidence,
        };
    }
}
