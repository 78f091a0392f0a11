using System.Text.Json.Serialization;

namespace MyAdChoices.Categorization;

/// <summary>Where a piece of evidence about an ad came from. The names are stored.</summary>
public enum EvidenceSource
{
    /// <summary>The topic that the person set for the advertiser.</summary>
    Correction,
    Landing,

    /// <summary>The ad's own words, with alt text.</summary>
    Words,

    /// <summary>The words in the ad's picture.</summary>
    Picture,

    /// <summary>The categories that its bid declared.</summary>
    Bid,
}

/// <summary>What one source says of an ad. It is stored with the ad as JSON, so it holds no text and names no site.</summary>
/// <param name="Topics">By sub-topic id. What is missing from a sum of 1 is the chance of none of them.</param>
public sealed record SourceReading(EvidenceSource Source, Chances Topics)
{
    /// <summary>By subject id. An ad can have several, so these need not add up.</summary>
    public Chances Subjects { get; init; } = Chances.None;

    /// <summary>Whether the likeliest topic stands out.</summary>
    public bool IsSure { get; init; }

    /// <summary>It read a portal's front page, or only its name. That counts only while no other source says anything.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsPortal { get; init; }

    /// <summary>For rules in the person's own words. Null when the source has no text.</summary>
    public Gist? Gist { get; init; }
}

/// <summary>What all of an ad's sources say together.</summary>
/// <param name="Topic">The likeliest sub-topic, or null when unsure.</param>
public sealed record AdReading(string? Topic, Chances Topics, Chances Subjects)
{
    /// <summary>By the text of each <see cref="Phrase"/> that was asked about.</summary>
    public Chances About { get; init; } = Chances.None;
}
