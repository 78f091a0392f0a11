using System.Text.Json;
using System.Text.Json.Serialization;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Storage;

/// <summary>The part of an ad's record that only the page of that one ad needs. It is stored as JSON, so members can be added.</summary>
internal sealed record AdDetails
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    public static AdDetails None { get; } = new();

    /// <summary>Empty, unless the sentence itself was stored.</summary>
    public string Reason { get; init; } = "";

    public string? Words { get; init; }

    public IReadOnlyList<SourceReading> Evidence { get; init; } = [];

    public LandingOutcome Landing { get; init; }

    public VerdictFigures? Figures { get; init; }

    public IReadOnlyList<Ground> Grounds { get; init; } = [];

    public static AdDetails Parse(string json) => JsonSerializer.Deserialize<AdDetails>(json, Json) ?? throw new InvalidDataException("An ad has no details.");

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    public bool Equals(AdDetails? other) => other is not null && (ReferenceEquals(this, other) || ToJson() == other.ToJson());

    public override int GetHashCode() => HashCode.Combine(Reason, Words);
}
