using System.Text.Json;

namespace MyAdChoices.Population;

/// <summary>What the server and its client agree on. Ids travel in bodies, because web servers log paths.</summary>
internal static class Protocol
{
    public const string FiguresPath = "v1/figures";
    public const string ContributePath = "v1/contribute";
    public const string LeavePath = "v1/leave";

    public const int TopicCount = 32;
    public const int IdLength = 32;
    public const int MaxBodyBytes = 8 * 1024;

    public static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Strict)
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        UnmappedMemberHandling = System.Text.Json.Serialization.JsonUnmappedMemberHandling.Skip,
        MaxDepth = 4,
    };

    public static string? IdProblem(string id) =>
        id.Length == IdLength && id.All(char.IsAsciiHexDigitLower) ? null : $"id must be {IdLength} lower-case hexadecimal digits.";

    public static string? ProfileProblem(IReadOnlyList<double> profile) =>
        profile.Count != TopicCount ? $"profile has {profile.Count} shares. It needs one for each of the {TopicCount} top-level topics."
        : profile.Any(share => share is not (>= 0 and <= 1)) ? "profile is not a distribution: every share must be from 0 to 1."
        : Math.Abs(profile.Sum() - 1) > 0.001 ? $"profile is not a distribution: its shares add up to {profile.Sum():G5}, not 1."
        : null;
}

internal sealed record Departure(string Id);

internal sealed record Refusal(string Problem);
