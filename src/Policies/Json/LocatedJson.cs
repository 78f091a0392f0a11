using System.Text;
using System.Text.Json;

namespace MyAdChoices.Policies.Json;

/// <summary>A JSON value that knows its line, which <see cref="JsonDocument"/> forgets.</summary>
/// <param name="Name">Its key, when it is a member of an object.</param>
/// <param name="Text">The value of a string, or the spelling of any other scalar.</param>
internal sealed record LocatedJson(int Line, string Name, JsonTokenType Kind, string Text, IReadOnlyList<LocatedJson> Children)
{
    private const int MaxDepth = 8;

    public static LocatedJson Parse(string text)
    {
        // The reader counts only LF as a line's end.
        var bytes = Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n"));
        var lineEnds = bytes.Index().Where(entry => entry.Item == '\n').Select(entry => entry.Index).ToArray();
        var options = new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = MaxDepth };
        var reader = new Utf8JsonReader(bytes, options);
        try
        {
            reader.Read();
            var root = ReadValue(ref reader, "", lineEnds);
            reader.Read(); // Throws if anything follows.
            return root;
        }
        catch (JsonException failure)
        {
            throw new PolicyException(
                $"Line {failure.LineNumber + 1}: This is not valid JSON. Look there, and just before, for a missing comma, straight quote or bracket.");
        }
        catch (InvalidOperationException)
        {
            throw new PolicyException($"Line {LineOf(reader.TokenStartIndex, lineEnds)}: A \\u escape is incomplete. Write the character itself.");
        }
    }

    public PolicyException Problem(string message) => new($"Line {Line}: {message}");

    /// <summary>Gives this value's line to a problem that <paramref name="read"/> finds.</summary>
    public T Locate<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (PolicyException failure)
        {
            throw Problem(failure.Message);
        }
    }

    public T Scalar<T>(Func<string, T> read) =>
        Kind is JsonTokenType.String or JsonTokenType.Number ? Locate(() => read(Text)) : throw Problem("A quoted text or a number belongs here.");

    private static LocatedJson ReadValue(ref Utf8JsonReader reader, string name, int[] lineEnds)
    {
        var (kind, line) = (reader.TokenType, LineOf(reader.TokenStartIndex, lineEnds));
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            return new(line, name, kind, kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan), []);
        }

        List<LocatedJson> children = [];
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            var key = "";
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                key = reader.GetString()!;
                reader.Read();
            }

            children.Add(ReadValue(ref reader, key, lineEnds));
        }

        return new(line, name, kind, "", children);
    }

    // No token starts on a line's end, so the search always misses and gives the number of ends before it.
    private static int LineOf(long offset, int[] lineEnds) => ~Array.BinarySearch(lineEnds, (int)offset) + 1;
}
