using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Commands;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Ocr;
using MyAdChoices.Policies;

namespace MyAdChoices.Cli.Inspect;

/// <summary><c>inspect ad</c>: an ad's topics and subjects, from any of its words, picture, landing and bid.</summary>
internal sealed class AdReadingInspection : ICommandGroup
{
    private const string Description =
        "Give the topics and subjects of each ad, from any of \"text\", \"image\" (base64), \"landing_domain\", \"landing_html\" and "
        + "\"categories\" (IAB codes, with \"cattax\").";

    private readonly Option<string?> _policy = new("--policy")
    {
        Description = "Also say whether this policy file masks each ad.",
        HelpName = "FILE",
        Arity = ArgumentArity.ExactlyOne,
    };

    public string Parent => "inspect";

    public IEnumerable<Command> Commands()
    {
        var command = InspectRows.Kind("ad", Description, Start);
        command.Add(_policy);
        return [command];
    }

    private static AdSample SampleOf(JsonElement row) => new(row.OptionalText("text"), PictureOf(row), AdvertiserOf(row))
    {
        LandingUrl = row.OptionalText("landing_url"),
        LandingHtml = row.OptionalText("landing_html") is { Length: > 0 } html ? html : null,
        Categories = row.TryGetProperty("categories", out var categories) ? CodesOf(categories) : [],
        CategoryTaxonomy = !row.TryGetProperty("cattax", out var cattax) || cattax.ValueKind == JsonValueKind.Null ? null
            : int.TryParse(cattax.ToString(), out var number) ? number
            : throw new InvalidDataException("\"cattax\" must be a whole number, as in OpenRTB."),
    };

    private static byte[]? PictureOf(JsonElement row)
    {
        var text = row.OptionalText("image");
        try
        {
            // A data: URL is base64 after its comma.
            return string.IsNullOrWhiteSpace(text) ? null : Convert.FromBase64String(text[(text.IndexOf(',') + 1)..]);
        }
        catch (FormatException)
        {
            throw new InvalidDataException("\"image\" must be a picture file in base64.");
        }
    }

    private static string? AdvertiserOf(JsonElement row) =>
        row.OptionalText("landing_domain")?.Trim() is not { Length: > 0 } domain ? null
        : domain.Contains('.') ? RuleValues.Site(domain)
        : domain.ToLowerInvariant();

    private static string[] CodesOf(JsonElement categories) => categories.ValueKind switch
    {
        JsonValueKind.Null => [],
        JsonValueKind.String or JsonValueKind.Number => [categories.ToString()],
        JsonValueKind.Array => [.. categories.EnumerateArray().SelectMany(CodesOf)],
        _ => throw new InvalidDataException("\"categories\" must be a list of codes, such as [\"IAB7-20\"]."),
    };

    private static JsonObject ToJson(InspectedAd ad, Strictness strictness) => new()
    {
        ["topic"] = ad.Reading.Topic,
        ["topics"] = new JsonArray([.. ad.Reading.Topics.Select(topic => new JsonObject { ["id"] = topic.Key, ["chance"] = topic.Value })]),
        ["subjects"] = new JsonArray([.. Thresholds.Passing(ad.Reading.Subjects, strictness).Select(id => (JsonNode)id)]),
        ["words"] = ad.Words,
    };

    private static string InWords(PictureFailure failure, PictureReader pictures) => failure switch
    {
        PictureFailure.UnknownFormat => "The image is not a JPEG, PNG, WebP or GIF file.",
        PictureFailure.Damaged => "The image is corrupt or cut short.",
        PictureFailure.TooManyBytes => "The image has more bytes than the limit.",
        PictureFailure.TooManyPixels => "The image has more pixels than the limit.",
        PictureFailure.TooSlow => "Reading the image took longer than the limit.",
        PictureFailure.TooMuchMemory => "Reading the image took more memory than the limit.",
        PictureFailure.OcrUnavailable => pictures.Problem ?? "OCR cannot start. `myadchoices doctor` says why.",
        _ => "The OCR helper stopped while it read the image.",
    };

    private Func<JsonElement, JsonObject?> Start(CommandContext context)
    {
        var policy = context.Arguments.GetValue(_policy) switch
        {
            null => null,
            "-" => throw new UsageException("Standard input holds the ads, so --policy needs a file."),
            var file => PolicyCommands.Read(file),
        };

        // Both are needed until the last row. The process ends then, and the OCR helper with it.
        var (categorizer, pictures) = (PageInspection.LoadModel(), new PictureReader());
        var inspector = new AdInspector(new AdCategorizer(categorizer), pictures);
        var strictness = context.Settings.Strictness;
        return row =>
        {
            var ad = inspector.InspectAsync(SampleOf(row), policy ?? Policy.Empty, strictness).GetAwaiter().GetResult();
            var answer = ToJson(ad, strictness);
            if (policy is not null)
            {
                answer["masked"] = ad.Decision.Masked;
                answer["rule"] = ad.Decision.Rule?.Id;
                answer["grounds"] = new JsonArray([.. ad.Decision.Grounds.Select(ground => (JsonNode)ground.Describe())]);
            }

            // As in the service, a picture that cannot be read costs only itself. If it was all there was, the row is a bad one.
            if (ad.PictureFailure is { } failure)
            {
                answer[ad.Reading.Topics.Count == 0 ? "problem" : "picture_problem"] = InWords(failure, pictures);
            }

            return answer;
        };
    }
}
