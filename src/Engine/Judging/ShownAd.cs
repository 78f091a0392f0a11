using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Engine.Judging;

/// <summary>What an ad's overlay paints.</summary>
/// <param name="Decision">Null while the ad is covered.</param>
internal readonly record struct Look(AdClass Class, Decision? Decision)
{
    public static Look Plain { get; } = new(AdClass.Undecided, new Decision(Masked: false, null));

    /// <summary>The person has said that it is not an ad, so nothing is painted.</summary>
    public static Look NotAnAd { get; } = Plain with { IsBlank = true };

    public bool IsBlank { get; private init; }

    /// <summary>For an ad of which nothing is known.</summary>
    public static Look Unknown(Policy policy) => policy.BlocksAnything ? new(AdClass.Undecided, null) : Plain;
}

/// <summary>An ad on one of the person's screens, and what is known of it so far. Thread-safe.</summary>
internal sealed class ShownAd(string id, DateTimeOffset seenAt)
{
    private const int MaxClicks = 4;

    // Just short of the overlay's reload at 5 s, which then lifts the cover.
    private static readonly TimeSpan LongestCover = TimeSpan.FromSeconds(4.8);

    private readonly Lock _gate = new();
    private int _revision;
    private bool _withdrawn;
    private AdEvidence? _latest;
    private (AdEvidence Evidence, AdVerdict Verdict)? _judged;
    private Decision? _recorded;
    private Look? _sealed;

    public string Id => id;

    public DateTimeOffset SeenAt => seenAt;

    public string? Advertiser => _latest?.Advertiser;

    public IReadOnlyList<ClickMark> Clicks { get; private set; } = [];

    /// <summary>That of its latest sighting.</summary>
    public string? Fingerprint { get; set; }

    /// <summary>Whether its first verdict is still to come.</summary>
    public bool AwaitsVerdict
    {
        get
        {
            lock (_gate)
            {
                return _judged is null && _sealed is null && !_withdrawn;
            }
        }
    }

    /// <summary>The person chose to go on to it, mask or not.</summary>
    public bool Released { get; set; }

    public void KnowBy(IEnumerable<string> clicks) => Clicks = [.. clicks.Take(MaxClicks).Select(click => new ClickMark(click))];

    /// <summary>Begins a new reading, which outdates any still under way.</summary>
    public int Revise(IEnumerable<string> clicks)
    {
        lock (_gate)
        {
            KnowBy(clicks);
            return ++_revision;
        }
    }

    public void Learn(int revision, AdEvidence evidence)
    {
        lock (_gate)
        {
            _latest = revision == _revision ? evidence : _latest;
        }
    }

    /// <summary>False when the reading is outdated or the ad withdrawn, so that nothing is to be recorded.</summary>
    public bool Judge(int revision, AdEvidence evidence, AdVerdict verdict, Decision decision)
    {
        lock (_gate)
        {
            if (revision != _revision || _withdrawn)
            {
                return false;
            }

            (_latest, _judged, _recorded, _sealed) = (_latest ?? evidence, (evidence, verdict), decision, null);
            return true;
        }
    }

    public void Withdraw()
    {
        lock (_gate)
        {
            _withdrawn = true;
        }
    }

    public Look LookUnder(Terms terms, DateTimeOffset now)
    {
        var waitsForLanding = now - seenAt < LongestCover;
        lock (_gate)
        {
            // Newer evidence may mask an ad at once, and an unread picture covers it again. It lifts a mask only together with its verdict.
            var early = _latest is null ? null : Decider.Decide(_latest, null, terms, waitsForLanding);
            if (_judged is var (evidence, verdict))
            {
                var judged = Decider.Decide(evidence, verdict, terms, waitsForLanding);
                var isOutdated = _latest != evidence
                    && (early is { Masked: true } || (early is null && judged is { Masked: false } && _latest!.IsReadingPicturesNewTo(evidence)));
                return new Look(verdict.Verdict.Class, isOutdated ? early : judged);
            }

            return _sealed ?? (_latest is null ? Look.Unknown(terms.Policy) : new Look(AdClass.Undecided, early));
        }
    }

    /// <summary>True when the ad's record says otherwise, as after a new rule, and is to be changed.</summary>
    public bool TakeChange(Decision decision)
    {
        lock (_gate)
        {
            var differs = _recorded is not null && _recorded.Masked != decision.Masked;
            _recorded = differs ? decision : _recorded;
            return differs;
        }
    }

    /// <summary>Whether it has been judged, and concerns <paramref name="site"/>; with null, any site.</summary>
    public bool IsJudgedFor(string? site)
    {
        lock (_gate)
        {
            return _judged is var (evidence, _) && (site is null || evidence.Names(site));
        }
    }

    /// <summary>Drops all that is known of the ad but whether it is masked, so that forgetting lifts no mask.</summary>
    public void Seal(Look look)
    {
        lock (_gate)
        {
            _sealed = new Look(AdClass.Undecided, new Decision(look.Decision?.Masked ?? true, null));
            (_latest, _judged, _recorded, Clicks) = (null, null, null, []);
        }
    }
}
