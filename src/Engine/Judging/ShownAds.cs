using MyAdChoices.Engine.History;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Judging;

/// <summary>The ads lately shown. It says how each looks at once, from what is known and under the policy of that moment.</summary>
/// <param name="findStored">Never waits: it gives null while the history loads.</param>
internal sealed class ShownAds(TermsInForce terms, Func<string, AdRecord?> findStored, Task loaded, NotAdMarks marks, Recorder recorder, TimeProvider time)
{
    private readonly BoundedCache<string, ShownAd> _shown = new(2000);

    public ShownAd Show(string id) => Find(id) ?? _shown.GetOrAdd(id, _ => new ShownAd(id, time.GetUtcNow()));

    /// <summary>For an ad on a paused or tunnelled site: it is neither read nor covered.</summary>
    public void LeaveAlone(string id) => _shown.GetOrAdd(id, _ =>
    {
        var shown = new ShownAd(id, time.GetUtcNow());
        shown.Seal(Look.Plain);
        return shown;
    });

    /// <summary>An ad from before a restart, or in a tab long left open, comes back from its record.</summary>
    public ShownAd? Find(string id) =>
        _shown.TryGet(id, out var shown) ? shown : findStored(id) is { } stored ? _shown.GetOrAdd(id, _ => Restore(stored)) : null;

    public async Task<ShownAd?> FindOnceLoadedAsync(string id)
    {
        await loaded;
        return Find(id);
    }

    public Look LookOf(string id) => Find(id) is { } shown ? LookOf(shown) : Look.Unknown(terms.Now().Policy);

    public Look LookOf(ShownAd shown)
    {
        // Worked out even for what is marked, so that the answer takes as long.
        var look = shown.LookUnder(terms.Now(), time.GetUtcNow());
        if (marks.Find(shown.Fingerprint) is not null)
        {
            return Look.NotAnAd;
        }

        if (look.Decision is { } decision && shown.TakeChange(decision))
        {
            recorder.ReviseAd(shown.Id, ad => ad.Under(decision));
        }

        return look;
    }

    public void Forget(string? site)
    {
        var (now, inForce) = (time.GetUtcNow(), terms.Now());
        foreach (var shown in _shown.Values().Where(shown => shown.IsJudgedFor(site)))
        {
            shown.Seal(shown.LookUnder(inForce, now));
        }
    }

    /// <summary>The latest ad that this click is on.</summary>
    public ShownAd? ClickedAd(string url) =>
        _shown.Values().Where(shown => shown.Clicks.Any(click => click.Matches(url))).MaxBy(shown => shown.SeenAt);

    private static ShownAd Restore(AdRecord ad)
    {
        var shown = new ShownAd(ad.Id, ad.Time) { Fingerprint = ad.Fingerprint };
        shown.Judge(shown.Revise([]), AdEvidence.Of(ad), AdVerdict.Of(ad), new Decision(ad.Masked, null));
        return shown;
    }
}
