using System.Text.Json;
using System.Text.Json.Serialization;
using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Storage;

/// <summary>Finds an ad's details by their number, in memory or in the file.</summary>
/// <param name="onlyWords">A list needs no more, and that spares decompressing and parsing the rest.</param>
internal delegate AdDetails DetailsReader(long number, bool onlyWords);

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

    public string? Fingerprint { get; init; }

    public IReadOnlyList<SourceReading> Evidence { get; init; } = [];

    public LandingOutcome Landing { get; init; }

    public double? Error { get; init; }

    public double? UniquenessBits { get; init; }

    public double? UniquenessPercentile { get; init; }

    public Disclosure? Disclosure { get; init; }

    public VerdictFigures? Figures { get; init; }

    public long? NewestVisitId { get; init; }

    public IReadOnlyList<Ground> Grounds { get; init; } = [];

    public static AdDetails Parse(ReadOnlySpan<byte> json) =>
        JsonSerializer.Deserialize<AdDetails>(json, Json) ?? throw new InvalidDataException("An ad has no details.");

    /// <summary>An export has no way to write the others.</summary>
    public static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public AdDetails Finite() =>
        this with { Error = Finite(Error), UniquenessBits = Finite(UniquenessBits), UniquenessPercentile = Finite(UniquenessPercentile) };

    public AdDetails WithoutGists() => this with { Evidence = [.. Evidence.Select(source => source with { Gist = null })] };

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Json);

    public bool Equals(AdDetails? other) => other is not null && (ReferenceEquals(this, other) || ToJson().AsSpan().SequenceEqual(other.ToJson()));

    public override int GetHashCode() => HashCode.Combine(Reason, Words);
}
