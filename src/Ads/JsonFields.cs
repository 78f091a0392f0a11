using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace MyAdChoices.Ads;

/// <summary>Reads JSON that others wrote: a value that is missing or of the wrong kind gives nothing, never an exception.</summary>
internal static class JsonFields
{
    public static string? TextOf(JsonElement value)
    {
        try
        {
            return value.ValueKind == JsonValueKind.String ? value.GetString() : null;
        }
        catch (InvalidOperationException)
        {
            // Half of a surrogate pair, as left by a server that cut a title short.
            return null;
        }
    }

    /// <summary>A whole number, also when it is written as a string.</summary>
    public static int? NumberOf(JsonElement value) =>
        int.TryParse(value.ValueKind == JsonValueKind.Number ? value.GetRawText() : TextOf(value), out var number) ? number : null;

    /// <summary>The items of an array, or else the value itself.</summary>
    public static IEnumerable<JsonElement> OneOrMany(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [value];

    /// <summary>Strings that stand alone, in an array, or as the "url" of an object.</summary>
    public static IEnumerable<string> TextsOf(JsonElement value) =>
        OneOrMany(value).Select(item => TextOf(item) ?? TextOf(Field(item, "url"))).OfType<string>();

    /// <summary>Names are left as written, escapes and all: decoding one can throw, and no name of interest has any.</summary>
    public static IEnumerable<(string Name, JsonElement Value)> PropertiesOf(JsonElement owner) =>
        owner.ValueKind == JsonValueKind.Object
            ? owner.EnumerateObject().Select(field => (Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(field)), field.Value))
            : [];

    public static JsonElement Field(JsonElement owner, string name)
    {
        try
        {
            return owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var value) ? value : default;
        }
        catch (InvalidOperationException)
        {
            // Another field's name holds half of a surrogate pair.
            return PropertiesOf(owner).FirstOrDefault(field => field.Name == name).Value;
        }
    }

    public static IEnumerable<JsonElement> ChildrenOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => value.EnumerateArray(),
        JsonValueKind.Object => value.EnumerateObject().Select(property => property.Value),
        _ => [],
    };
}
