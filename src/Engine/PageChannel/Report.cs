using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using MyAdChoices.Engine.Web;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>One message as it arrived, and who sent it.</summary>
internal sealed record Report(Sender Sender, Message Message)
{
    public const int MaxBytes = 2 * 1024 * 1024;

    /// <summary>Null when it is malformed or over a limit.</summary>
    public static Report? Parse(ReadOnlySpan<byte> json, string origin, BrowserIdentity browser)
    {
        Message? message;
        try
        {
            message = KindOf(json) is { } kind ? (Message?)JsonSerializer.Deserialize(json, kind) : null;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return null;
        }

        if (message?.IsWithinLimits() != true || !(message.Page is null || Message.IsId(message.Page))
            || WebAddress.Parse(message.Url) is not { } address)
        {
            return null;
        }

        var page = (message.Top ? null : WebAddress.Parse(message.TopUrl)) ?? address;
        return new Report(new Sender(message.Page, message.Top, message.Url!, address, page, origin, browser), message);
    }

    // A page that has been open since release 0.1.0 sends no type, and names the kind by its one field.
    private static JsonTypeInfo? KindOf(ReadOnlySpan<byte> json)
    {
        JsonTypeInfo? byField = null;
        var reader = new Utf8JsonReader(json);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.GetString();
            reader.Read();
            if (name == "type")
            {
                return KindNamed(reader.GetString());
            }

            byField ??= KindNamed(name);
            reader.Skip();
        }

        return byField ?? ReportJson.Default.QuestionMessage;
    }

    private static JsonTypeInfo? KindNamed(string? type) => type switch
    {
        "question" => ReportJson.Default.QuestionMessage,
        "sighting" => ReportJson.Default.SightingMessage,
        "withdraw" => ReportJson.Default.WithdrawMessage,
        "hosts" => ReportJson.Default.HostsMessage,
        "description" => ReportJson.Default.DescriptionMessage,
        "navigated" => ReportJson.Default.NavigatedMessage,
        "left" => ReportJson.Default.LeftMessage,
        _ => null,
    };
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, MaxDepth = 8)]
[JsonSerializable(typeof(QuestionMessage))]
[JsonSerializable(typeof(SightingMessage))]
[JsonSerializable(typeof(WithdrawMessage))]
[JsonSerializable(typeof(HostsMessage))]
[JsonSerializable(typeof(DescriptionMessage))]
[JsonSerializable(typeof(NavigatedMessage))]
[JsonSerializable(typeof(LeftMessage))]
[JsonSerializable(typeof(Answer))]
internal sealed partial class ReportJson : JsonSerializerContext;
