using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace MyAdChoices.Cli.Framework;

/// <summary>Prints to standard output. Text from the web cannot move the cursor, recolour or reorder anything.</summary>
internal static class Output
{
    public static JsonSerializerOptions JsonOptions { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    private static JsonSerializerOptions Indented { get; } = new(JsonOptions) { WriteIndented = true };

    public static void Line(string text = "") => Console.Out.WriteLine(Plain(text));

    public static void Warning(string text) => Console.Error.WriteLine($"myadchoices: warning: {Plain(text)}");

    public static void Json<T>(T value) => Console.Out.WriteLine(JsonSerializer.Serialize(value, Indented));

    /// <summary>A ruled table on a terminal; tab-separated lines in a pipe.</summary>
    public static void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string?>> rows)
    {
        if (Console.IsOutputRedirected)
        {
            foreach (var row in rows.Prepend(headings))
            {
                Console.Out.WriteLine(string.Join('\t', row.Select(cell => Plain(cell ?? ""))));
            }

            return;
        }

        var plain = Environment.GetEnvironmentVariable("NO_COLOR") is { Length: > 0 };
        var table = new Table().Border(TableBorder.Rounded);
        table.AddColumns([.. headings.Select(heading => new TableColumn(new Text(heading, plain ? Style.Plain : new Style(decoration: Decoration.Bold))))]);
        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Plain(cell ?? ""))));
        }

        AnsiConsole.Write(table);
    }

    /// <summary>One line, without control or direction characters.</summary>
    public static string Plain(string text) =>
        string.Concat(text.ReplaceLineEndings(" ").Select(letter => char.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format ? ' ' : letter));
}
