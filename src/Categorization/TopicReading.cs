namespace MyAdChoices.Categorization;

/// <summary>What the categoriser makes of a page or an ad.</summary>
/// <param name="Topic">A sub-topic id, or null when unsure.</param>
/// <param name="Candidates">Up to three sub-topic ids under different top-level topics, best first. Empty when there was nothing to read.</param>
/// <param name="Evidence">Why, in plain words.</param>
public sealed record TopicReading(string? Topic, IReadOnlyList<string> Candidates, string Evidence)
{
    /// <summary>The chance of each likely sub-topic, also when none stands out.</summary>
    public Chances Chances { get; init; } = Chances.None;
}
