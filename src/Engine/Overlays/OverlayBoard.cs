using MyAdChoices.Detection;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Overlays;

/// <summary>The ads lately shown. It answers each overlay at once, from what is known.</summary>
internal sealed class OverlayBoard(PolicyFile policy, TimeProvider time)
{
    // Just short of the overlay's reload at 5 s, which then lifts the cover.
    private static readonly TimeSpan LongestCover = TimeSpan.FromSeconds(4.8);
    private static readonly AdTraits Unknown = new(null, AdClass.Undecided, null, null, null, null, null);

    private readonly BoundedCache<string, ShownAd> _shown = new(1500);

    public ShownAd Show(string id) => _shown.GetOrAdd(id, _ => new ShownAd(id, time.GetUtcNow()));

    public ShownAd? Find(string id) => _shown.TryGet(id, out var shown) ? shown : null;

    public byte[] PictureOf(string id)
    {
        var shown = Find(id);
        return shown?.Record is { } record ? OverlayPicture.Of(record.Class, record.Masked)
            : policy.Current.BlocksAnything && time.GetUtcNow() - shown?.SeenAt < LongestCover ? OverlayPicture.Cover
            : OverlayPicture.Of(AdClass.Undecided, policy.Current.Decide(Unknown).Masked);
    }

    public void Forget(string? site)
    {
        foreach (var shown in _shown.Values().Where(shown => site is null || (shown.Record is { } ad && new[] { ad.Site, ad.Advertiser, ad.Selector }.Contains(site))))
        {
            _shown.Remove(shown.Id);
        }
    }

    /// <summary>The latest ad that this click is on.</summary>
    public ShownAd? ClickedAd(string url) =>
        _shown.Values().Where(shown => shown.Clicks.Any(click => click.Matches(url))).MaxBy(shown => shown.SeenAt);
}
