using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Web;
using MyAdChoices.Engine.Work;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>How many sightings a page may report, and how much memory those being judged may hold. Thread-safe.</summary>
internal sealed class SightingLimits(TimeProvider time)
{
    public const int MaxCharactersHeld = 16_000_000;

    // An ordinary ad is taken even when large ones have used up the room.
    private const int SmallCharacters = 32_000;

    private readonly RateLimit _perPage = new(burst: 150, perSecond: 1, time);

    // A page can make up page ids, but not its origin.
    private readonly RateLimit _perOrigin = new(burst: 600, perSecond: 20, time);
    private long _held;

    public bool AllowsOrigin(Sender sender) => _perOrigin.Allows(sender.Origin);

    /// <summary>If true, call <see cref="Release"/> once it is judged.</summary>
    public bool TryTake(Sender sender, Sighting sighting, bool isKnown)
    {
        var size = SizeOf(sighting);
        var fits = size <= SmallCharacters || Interlocked.Read(ref _held) + size <= MaxCharactersHeld;
        var isTaken = fits && AllowsOrigin(sender) && (isKnown || _perPage.Allows(sender.PageId ?? sender.Origin));
        Interlocked.Add(ref _held, isTaken ? size : 0);
        return isTaken;
    }

    public void Release(Sighting sighting) => Interlocked.Add(ref _held, -SizeOf(sighting));

    private static int SizeOf(Sighting sighting) =>
        sighting.Html.Length + sighting.Text.Length + sighting.Clicks.Concat(sighting.Pictures).Sum(url => url.Length);
}
