using MyAdChoices.Categorization;
using MyAdChoices.Detection;

namespace MyAdChoices.Policies;

/// <summary>What is known of one ad. Null stands for unknown.</summary>
/// <param name="Topic">Its likeliest topic, if one stands out.</param>
public sealed record AdTraits(
    string? Topic, AdClass Class, string? Selector, string? Advertiser, string? Site, double? UniquenessBits, double? UniquenessPercentile)
{
    /// <summary>By sub-topic id. With none, <see cref="Topic"/> is taken as certain, and so are the subjects that it implies.</summary>
    public Chances TopicChances { get; init; } = Chances.None;

    public Chances SubjectChances { get; init; } = Chances.None;

    /// <summary>By the phrases of <see cref="Policy.Phrases"/>.</summary>
    public Chances AboutChances { get; init; } = Chances.None;

    /// <summary>These traits, with what the ad is about taken from <paramref name="reading"/>.</summary>
    public AdTraits With(AdReading reading) =>
        this with { Topic = reading.Topic, TopicChances = reading.Topics, SubjectChances = reading.Subjects, AboutChances = reading.About };

    internal double ChanceOfTopic(string topic) =>
        TopicChances.Count > 0 ? TopicChances.Of(topic) : Topic is not null && Taxonomy.Covers(topic, Topic) ? 1 : 0;

    internal double ChanceOfSubject(string subject) =>
        TopicChances.Count == 0 && Topic is not null && Subjects.OfTopic(Topic).Contains(subject) ? 1 : SubjectChances.Of(subject);
}

/// <summary>What is still being worked out about an ad. Its selector, advertiser and site are known first.</summary>
[Flags]
public enum Awaited
{
    Nothing = 0,

    /// <summary>What the ad is about.</summary>
    Content = 1,

    /// <summary>Its class, and the selector's uniqueness.</summary>
    Verdict = 2,
}
