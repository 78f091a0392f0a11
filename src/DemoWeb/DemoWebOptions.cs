namespace MyAdChoices.DemoWeb;

public sealed record DemoWebOptions
{
    public int Seed { get; init; } = 1;

    /// <summary>The share of ads chosen from the reading history, for a browser that the network has seen on five pages or more.</summary>
    public double InterestBasedShare { get; init; } = 0.3;

    /// <summary>The share of ads for an advertiser whose site the browser has visited, once it has visited one.</summary>
    public double RetargetedShare { get; init; } = 0.1;

    /// <summary>Of the remaining ads, the share that matches the page. The rest are generic.</summary>
    public double ContextualShare { get; init; } = 0.4;

    /// <summary>Gives every article one more ad, from <see cref="DemoWebServer.UntargetedNetwork"/>.</summary>
    public bool HasUntargetedNetwork { get; init; }

    /// <summary>How long after the page's script a late ad is requested.</summary>
    public TimeSpan LateAfter { get; init; } = TimeSpan.FromSeconds(1.5);

    /// <summary>
    /// When a refreshing slot gets its second ad. With <see cref="Timeout.InfiniteTimeSpan"/> it waits for the page's <c>refreshAds()</c>.
    /// </summary>
    public TimeSpan RefreshAfter { get; init; } = TimeSpan.FromSeconds(5);

    internal void Validate()
    {
        double[] shares = [InterestBasedShare, RetargetedShare, ContextualShare, InterestBasedShare + RetargetedShare];
        if (!shares.All(share => share is >= 0 and <= 1))
        {
            throw new ArgumentException("Each share, and the interest-based and retargeted shares together, must lie between 0 and 1.");
        }
    }
}
