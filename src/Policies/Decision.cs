using MyAdChoices.Categorization;

namespace MyAdChoices.Policies;

/// <param name="Rule">Null when no rule matched and the default applied.</param>
public sealed record Decision(bool Masked, Rule? Rule)
{
    /// <summary>Why each of the rule's conditions on what the ad is about held.</summary>
    public IReadOnlyList<Ground> Grounds { get; init; } = [];

    /// <summary>The same decision, with each ground naming the source that speaks most for it. It runs no model.</summary>
    public Decision WithSources(IReadOnlyList<SourceReading> sources, IReadOnlyList<Phrase> phrases, string? storedWords) =>
        this with { Grounds = [.. Grounds.Select(ground => ground with { Source = ground.SourceIn(sources, phrases, storedWords) })] };

    public bool Equals(Decision? other) =>
        other is not null && Masked == other.Masked && Rule == other.Rule && Grounds.SequenceEqual(other.Grounds);

    public override int GetHashCode() => HashCode.Combine(Masked, Rule);
}

/// <summary>The names are stored.</summary>
public enum GroundKind
{
    Topic,
    Subject,
    About,
}

/// <summary>A condition on what an ad is about that held.</summary>
/// <param name="Value">The rule's topic id, subject id or phrase.</param>
public sealed record Ground(GroundKind Kind, string Value, double Chance)
{
    /// <summary>Null until <see cref="Decision.WithSources"/> has named it.</summary>
    public EvidenceSource? Source { get; init; }

    /// <summary>For example "Gambling: 87% likely, from the words in its picture".</summary>
    public string Describe() => RuleWording.Describe(this);

    internal EvidenceSource? SourceIn(IReadOnlyList<SourceReading> sources, IReadOnlyList<Phrase> phrases, string? storedWords) => Kind switch
    {
        GroundKind.Topic => Strongest(sources, source => source.Topics),
        GroundKind.Subject => Strongest(sources, source => source.Subjects),
        _ => phrases.FirstOrDefault(phrase => phrase.Text == Value)?.Match(sources, storedWords).Source,
    };

    private EvidenceSource? Strongest(IReadOnlyList<SourceReading> sources, Func<SourceReading, Chances> chances) =>
        sources.Where(source => chances(source).Of(Value) > 0).MaxBy(source => chances(source).Of(Value))?.Source;
}
