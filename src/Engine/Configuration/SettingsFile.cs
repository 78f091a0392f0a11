using System.Text;
using System.Text.Json;

namespace MyAdChoices.Engine.Configuration;

/// <summary>Reads an <c>appsettings.json</c>, and changes one value in it without disturbing the person's comments and layout.</summary>
internal static class SettingsFile
{
    public const string Name = "appsettings.json";

    private const int MaxBytes = 256 * 1024;

    private static readonly JsonReaderOptions Lenient = new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = 8 };

    public static IEnumerable<(string Key, string Value)> ReadDefaults()
    {
        using var content = new MemoryStream();
        using (var resource = typeof(SettingsFile).Assembly.GetManifestResourceStream(Name)!)
        {
            resource.CopyTo(content);
        }

        return Scan(content.ToArray(), Name).Entries.Select(entry => (entry.Key, entry.Value));
    }

    public static IEnumerable<(string Key, string Value)> Read(string path) => Scan(Content(path), path).Entries.Select(entry => (entry.Key, entry.Value));

    public static void Write(string path, string key, string value)
    {
        var content = Content(path);
        var (bodyStart, entries) = Scan(content, path);
        var literal = JsonSerializer.Serialize(value);
        var (place, text) = entries.FindLast(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase)) is { } existing
            ? (existing.Place, literal)
            : (bodyStart..bodyStart, $"\n  {JsonSerializer.Serialize(key)}: {literal}{(entries.Count > 0 || content.AsSpan(bodyStart).Contains((byte)'{') ? "," : "")}");
        DurableFile.WriteAllBytes(path, [.. content[..place.Start], .. Encoding.UTF8.GetBytes(text), .. content[place.End..]]);
    }

    private static byte[] Content(string path) =>
        Encoding.UTF8.GetBytes(File.Exists(path) && SavedText.Read(path, MaxBytes) is var text && !string.IsNullOrWhiteSpace(text) ? text : "{\n}\n");

    private static (int BodyStart, List<Entry> Entries) Scan(byte[] content, string path)
    {
        try
        {
            var reader = new Utf8JsonReader(content, Lenient);
            if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
            {
                throw new SettingsException($"{path} does not hold a JSON object. Start it with {{, or delete it.");
            }

            var bodyStart = (int)reader.BytesConsumed;
            var entries = new List<Entry>();
            ScanObject(ref reader, "", entries);

            // Throws if anything but comments follows the object.
            reader.Read();
            return (bodyStart, entries);
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            var line = (failure as JsonException)?.LineNumber is { } number ? $" at line {number + 1}" : "";
            throw new SettingsException($"{path} is not valid JSON{line}. Check its quotes, commas and braces, and write each \\ in a path as \\\\.");
        }
    }

    private static void ScanObject(ref Utf8JsonReader reader, string prefix, List<Entry> entries)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = prefix + reader.GetString();
            reader.Read();
            if (reader.TokenType == JsonTokenType.StartObject)
            {
                ScanObject(ref reader, key + ":", entries);
                continue;
            }

            var start = (int)reader.TokenStartIndex;
            var value = ValueOf(ref reader);
            entries.Add(new Entry(key, value, start..(int)reader.BytesConsumed));
        }
    }

    private static string ValueOf(ref Utf8JsonReader reader)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                var items = new List<string>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ValueOf(ref reader));
                }

                return string.Join(',', items);
            case JsonTokenType.String:
                return reader.GetString()!;
            case JsonTokenType.Null:
                return "";
            case JsonTokenType.StartObject:
                throw new InvalidOperationException("A list of settings holds only plain values.");
            default:
                return Encoding.UTF8.GetString(reader.ValueSpan);
        }
    }

    private sealed record Entry(string Key, string Value, Range Place);
}
