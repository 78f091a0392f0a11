using MyAdChoices.Engine.Configuration;

namespace MyAdChoices.Engine.Revisits;

/// <summary>Notices revisits that find no ad, although the person saw some on the page. Its owner serialises the calls.</summary>
internal sealed class EmptyRevisits
{
    private const int Remembered = 50;
    private const int InARow = 3;
    private const int Recent = 10;
    private const int MaxHalvings = 3;

    private readonly List<(string Site, NoAdsCause? Cause)> _revisits = [];

    /// <summary>Null unless the last three revisits were empty, or half of the last ten.</summary>
    public NoAdsNotice? Notice
    {
        get
        {
            var recent = _revisits.TakeLast(Recent).Select(revisit => revisit.Cause).ToList();
            var empty = recent.OfType<NoAdsCause>().ToList();
            return empty.Count * 2 >= Recent || (empty.Count >= InARow && recent.TakeLast(InARow).All(cause => cause is not null))
                ? new NoAdsNotice(empty.Count, recent.Count, empty.CountBy(cause => cause).MaxBy(cause => (cause.Value, -(int)cause.Key)).Key)
                : null;
        }
    }

    /// <param name="consent">Null for a revisit without a browser.</param>
    public void Add(string site, int sightings, ConsentChoice choice, ConsentOutcome? consent)
    {
        _revisits.Add((site, sightings > 0 ? null : (consent, choice) switch
        {
            (null, _) => NoAdsCause.NoBrowser,
            (ConsentOutcome.Answered, ConsentChoice.Refuse) => NoAdsCause.ConsentRefused,
            (ConsentOutcome.Unanswered, ConsentChoice.Refuse) => NoAdsCause.NoWayToRefuse,
            (ConsentOutcome.Unanswered, ConsentChoice.Leave) => NoAdsCause.ConsentLeft,
            _ => NoAdsCause.Unknown,
        }));
        _revisits.RemoveRange(0, Math.Max(0, _revisits.Count - Remembered));
    }

    /// <summary>How much of its worth a revisit to the site keeps. Each empty one in a row halves it, so that a wall cannot soak them all up.</summary>
    public double PromiseOf(string site) => Math.Pow(0.5, _revisits.Where(revisit => revisit.Site == site).Reverse()
        .TakeWhile(revisit => revisit.Cause is not null).Take(MaxHalvings).Count());

    /// <summary>Drops one site's revisits, or with null all.</summary>
    public void Forget(string? site) => _revisits.RemoveAll(revisit => site is null || revisit.Site == site);
}
