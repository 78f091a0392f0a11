namespace MyAdChoices.Ads;

/// <summary>A bid or a native widget's item, as its JSON gives it.</summary>
internal sealed record JsonAd
{
    /// <summary>The bidder, when a Prebid server answers for several.</summary>
    public string? Seat { get; init; }

    public string? Markup { get; init; }

    /// <summary>The markup is a whole widget's, with a card for each ad.</summary>
    public bool IsWidget { get; init; }

    public List<string> Advertisers { get; init; } = [];

    public List<string> Links { get; init; } = [];

    public List<string> Phrases { get; init; } = [];

    public List<string> Pictures { get; init; } = [];

    /// <summary>Addresses and ids, from which the bidder's own script makes the markup when the bid has none.</summary>
    public List<string> References { get; init; } = [];

    public List<string> Categories { get; init; } = [];

    public int? CategoryTaxonomy { get; init; }

    public Disclosure? Disclosure { get; init; }
}
