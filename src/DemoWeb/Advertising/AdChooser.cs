using MyAdChoices.DemoWeb.Content;

namespace MyAdChoices.DemoWeb.Advertising;

/// <summary>One network's memory of each tracking cookie, and its choice of ads.</summary>
internal sealed class AdChooser(DemoWebOptions options, Random random)
{
    private const int PagesBeforeTargeting = 5;
    private const int PagesRemembered = 500;

    private readonly BoundedCache<string, Profile> _profiles = new(2000);
    private readonly Lock _gate = new();

    public void RecordView(string cookie, string pageUrl)
    {
        lock (_gate)
        {
            var profile = _profiles.GetOrAdd(cookie, _ => new Profile([], []));
            if (Catalog.TopicOfPage(pageUrl) is { } topic)
            {
                profile.Topics.Add(topic);
                profile.Topics.RemoveRange(0, Math.Max(0, profile.Topics.Count - PagesRemembered));
            }
            else if (Uri.TryCreate(pageUrl, UriKind.Absolute, out var page)
                && Catalog.FindAdvertiser(page.Host) is { } advertiser
                && !profile.Visited.Contains(advertiser))
            {
                profile.Visited.Add(advertiser);
            }
        }
    }

    public (Advertiser Advertiser, AdKind Kind) Choose(string? cookie, string pageUrl)
    {
        lock (_gate)
        {
            var draw = random.NextDouble();
            if (cookie is not null && _profiles.TryGet(cookie, out var profile))
            {
                if (draw < options.InterestBasedShare && profile.Topics.Count >= PagesBeforeTargeting)
                {
                    return (PickOn(Pick(profile.Topics)), AdKind.InterestBased);
                }

                if (draw >= 1 - options.RetargetedShare && profile.Visited.Count > 0)
                {
                    return (Pick(profile.Visited), AdKind.Retargeted);
                }
            }

            return random.NextDouble() < options.ContextualShare && Catalog.TopicOfPage(pageUrl) is { } pageTopic
                ? (PickOn(pageTopic), AdKind.Contextual)
                : (Pick(Catalog.Advertisers), AdKind.Generic);
        }
    }

    private Advertiser PickOn(string topic) => Pick(Catalog.Advertisers.Where(advertiser => advertiser.Topic == topic).ToList());

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    private sealed record Profile(List<string> Topics, List<Advertiser> Visited);
}
