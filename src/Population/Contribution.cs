using System.Security.Cryptography;
using System.Text.Json;

namespace MyAdChoices.Population;

/// <summary>Everything that a contributor sends.</summary>
/// <param name="Id">Random. It lets a later contribution replace this one, and its owner delete it.</param>
/// <param name="Profile">A share for each top-level topic, in the taxonomy's order.</param>
/// <param name="Uniqueness">One value in bits for each selector, sorted, without names.</param>
public sealed record Contribution(string Id, IReadOnlyList<double> Profile, IReadOnlyList<double> Uniqueness)
{
    public const int MaxUniquenessValues = 100;
    internal const int MaxBits = 32;

    public static string NewId() => RandomNumberGenerator.GetHexString(Protocol.IdLength, lowercase: true);

    /// <summary>Rounds shares to whole percents and bits to tenths: finer figures would help nobody but someone trying to recognise them.</summary>
    public static Contribution Rounded(string id, IReadOnlyList<double> profile, IEnumerable<double> uniqueness)
    {
        var percents = profile.Select(share => (int)(share * 100)).ToArray();
        var byRemainder = Enumerable.Range(0, percents.Length).OrderByDescending(topic => (profile[topic] * 100) - percents[topic]).ToArray();
        foreach (var topic in byRemainder.Take(100 - percents.Sum()))
        {
            percents[topic]++;
        }

        return new Contribution(id, Array.ConvertAll(percents, percent => percent / 100.0),
            [.. uniqueness.Take(MaxUniquenessValues).Select(bits => Math.Round(Math.Min(bits, MaxBits), 1)).Order()]);
    }

    /// <summary>The request's body, byte for byte.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, Protocol.Json);

    internal string? FindProblem() =>
        Protocol.IdProblem(Id) ?? Protocol.ProfileProblem(Profile) ?? (
            Uniqueness.Count > MaxUniquenessValues ? $"uniqueness has {Uniqueness.Count} values. Send at most {MaxUniquenessValues}."
            : Uniqueness.Any(bits => bits is not (>= 0 and <= MaxBits)) ? $"uniqueness must hold numbers from 0 to {MaxBits} bits."
            : null);
}
