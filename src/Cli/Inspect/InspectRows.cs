using System.CommandLine;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Inspect;

/// <summary>The frame of every <c>inspect</c> kind that reads JSON Lines: a row out for a row in, and a bad row stops nothing.</summary>
internal static class InspectRows
{
    private const int MaxRowChars = 128 * 1024 * 1024;

    /// <param name="start">Prepares, and returns the function that answers one row. That may return null to print nothing, or throw to report a problem.</param>
    public static Command Kind(string name, string description, Func<CommandContext, Func<JsonElement, JsonObject?>> start) =>
        new Command(name, $"{description} Reads and writes JSON Lines.") { CommonOptions.Json }
            .WithExamples($"inspect {name} < rows.jsonl")
            .Runs(context =>
            {
                using var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8, detectEncodingFromByteOrderMarks: true, bufferSize: 64 * 1024);
                Answer(input, Console.Out, start(context));
                return ExitCode.Done;
            });

    public static void Answer(TextReader input, TextWriter output, Func<JsonElement, JsonObject?> answer)
    {
        var line = new StringBuilder();
        while (ReadLine(input, line))
        {
            var row = line.Length > MaxRowChars ? Problem($"The row is longer than the limit of {MaxRowChars:N0} characters.")
                : line.ToString().TrimStart('\uFEFF').TrimEnd('\u001A') is var text && !string.IsNullOrWhiteSpace(text) ? AnswerRow(text, answer)
                : null;
            if (row is not null)
            {
                output.WriteLine(row.ToJsonString());
            }
        }
    }

    /// <summary>A missing field or a null gives null; any other value that is not text is a problem.</summary>
    public static string? OptionalText(this JsonElement row, string name) =>
        !row.TryGetProperty(name, out var value) || value.ValueKind == JsonValueKind.Null ? null
        : value.ValueKind == JsonValueKind.String ? TextOf(value)
        : throw new InvalidDataException($"\"{name}\" must be a string.");

    public static string RequiredText(this JsonElement row, string name) =>
        row.OptionalText(name) ?? throw new InvalidDataException($"The row has no \"{name}\".");

    private static string TextOf(JsonElement value)
    {
        try
        {
            return value.GetString()!;
        }
        catch (InvalidOperationException)
        {
            // Text cut in the middle of an emoji holds half a surrogate pair, which the JSON reader refuses.
            return System.Text.RegularExpressions.Regex.Unescape(value.GetRawText()[1..^1]).EnumerateRunes().Aggregate(new StringBuilder(), (text, rune) => text.Append(rune)).ToString();
        }
    }

    private static JsonObject? AnswerRow(string text, Func<JsonElement, JsonObject?> answer)
    {
        JsonNode? id = null;
        JsonObject? result;
        try
        {
            using var row = JsonDocument.Parse(text);
            if (row.RootElement.ValueKind != JsonValueKind.Object)
            {
                return Problem("The row is not a JSON object.");
            }

            id = row.RootElement.TryGetProperty("id", out var given) ? JsonSerializer.SerializeToNode(given) : null;
            result = answer(row.RootElement);
        }
        catch (JsonException failure)
        {
            result = Problem($"The row is not valid JSON: {failure.Message}");
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            result = Problem(failure.Message);
        }

        if (result is not null && id is not null)
        {
            result.Remove("id");
            result.Insert(0, "id", id);
        }

        return result;
    }

    private static JsonObject Problem(string cause) => new() { ["problem"] = cause };

    private static bool ReadLine(TextReader input, StringBuilder line)
    {
        line.Clear();
        for (int letter; (letter = input.Read()) >= 0;)
        {
            if (letter is '\n' or '\r')
            {
                return true;
            }

            if (line.Length <= MaxRowChars)
            {
                line.Append((char)letter);
            }
        }

        return line.Length > 0;
    }
}
