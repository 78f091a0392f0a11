using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Overlays;

/// <summary>An ad on one of the person's screens, and what is known of it so far.</summary>
internal sealed class ShownAd(string id, DateTimeOffset seenAt)
{
    private const int MaxClicks = 4;

    private readonly Lock _gate = new();
    private int _revision;
    private bool _withdrawn;

    public string Id => id;

    public DateTimeOffset SeenAt => seenAt;

    /// <summary>Null until the first verdict.</summary>
    public AdRecord? Record { get; private set; }

    public IReadOnlyList<ClickMark> Clicks { get; private set; } = [];

    /// <summary>The person chose to go on to it, mask or not.</summary>
    public bool Released { get; set; }

    /// <summary>Begins a new reading, which outdates any still under way.</summary>
    public int Revise(IEnumerable<string> clicks)
    {
        lock (_gate)
        {
            Clicks = [.. clicks.Take(MaxClicks).Select(click => new ClickMark(click))];
            return ++_revision;
        }
    }

    public void Publish(int revision, AdRecord record, Action save)
    {
        lock (_gate)
        {
            if (revision == _revision && !_withdrawn)
            {
                Record = record;
                save();
            }
        }
    }

    public void Withdraw()
    {
        lock (_gate)
        {
            _withdrawn = true;
        }
    }
}
