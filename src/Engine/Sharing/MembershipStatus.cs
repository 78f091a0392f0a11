using System.Text.Json.Serialization;
using MyAdChoices.Population;

namespace MyAdChoices.Engine.Sharing;

/// <summary>How unusual one selector's picture of the person is.</summary>
/// <param name="Percentile">From 0 to 100; null without a population server that has enough contributors.</param>
/// <param name="Reference">What it was compared with, in words that follow "compared with".</param>
public sealed record Uniqueness(double Bits, double? Percentile, string Reference);

/// <param name="Server">Null when the person has not joined one.</param>
/// <param name="FiguresDate">When the server last answered.</param>
/// <param name="LastSent">Null until there is enough history to contribute.</param>
/// <param name="Reference">What uniqueness is compared with, in words that follow "compared with".</param>
/// <param name="Problem">What is wrong, with the remedy.</param>
public sealed record MembershipStatus(
    Uri? Server, DateTimeOffset? FiguresDate, int? Contributors, DateTimeOffset? LastSent, string Reference, string? Problem)
{
    /// <summary>Whether the server's last answer confirmed a summary. <see cref="Problem"/> may be about another server.</summary>
    [JsonIgnore]
    public bool HasSentLatest => LastSent is not null && LastSent == FiguresDate;
}

/// <summary>A summary as it was put before the person.</summary>
/// <param name="Summary">Null while there are too few pages.</param>
/// <param name="Receipt">Given back on joining, it sends this summary and no other.</param>
public sealed record ShownSummary(Contribution? Summary, string Receipt);
