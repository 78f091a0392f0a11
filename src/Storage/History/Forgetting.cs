using System.Collections.Concurrent;
using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Storage.History;

/// <summary>What becomes of each record when one site is forgotten: null when it goes, and the same object when it stays as it is.</summary>
internal sealed class Forgetting(string site)
{
    private const string StandIn = "a forgotten site";

    // Format 1 stored each reason as a sentence, with the shares of the person's reading in it.
    private const string SignOfShares = " you read";
    private const string InPlaceOfShares = "The figures behind this verdict went when you had a site forgotten.";

    private readonly Regex _mention = new($@"(?<![\w.-])(?:[\w-]+\.)*{Regex.Escape(site)}(?![\w-]|\.\w)", RegexOptions.IgnoreCase);
    private readonly ConcurrentDictionary<long, bool> _adsThatNamedIt = new();
    private long _firstAdAfterVisit = long.MaxValue;
    private int _others;

    /// <summary>How many records named the site.</summary>
    public int Count => _others + _adsThatNamedIt.Count;

    /// <summary>All blocks must be in memory, since other threads could not reach the file.</summary>
    public void Apply(HistoryMemory memory)
    {
        if (memory.Visits.All.Near(site).FirstOrDefault(visit => Is(visit.Site)) is { } first)
        {
            _firstAdAfterVisit = new IndexedAds(memory.Ads.All).DetailsNumbersSince(first.Time).Append(long.MaxValue).Min();
        }

        _others = memory.Corrections.Revise(site, correction => Is(correction.Site) ? null : correction);
        Parallel.Invoke(
            () => memory.Ads.Revise(site, Revise),
            () => Interlocked.Add(ref _others, memory.Visits.Revise(site, Revise)),
            () => Interlocked.Add(ref _others, memory.RevisitAds.Revise(site, Revise)));
    }

    /// <summary>From the first visit on, the figures on the person's reading count pages of the site, so they go too. Thread-safe.</summary>
    public PackedDetails Revise(long number, PackedDetails packed)
    {
        if (_adsThatNamedIt.ContainsKey(number) && packed.HasOwner && packed.Unpack() is { Figures: { } figures } details)
        {
            packed = PackedDetails.Of(details with { Figures = figures with { Owner = null } });
        }

        var (texts, tellsOfVisit) = (packed.Texts(), number >= _firstAdAfterVisit);
        if (texts.Contains(site, StringComparison.OrdinalIgnoreCase) || (tellsOfVisit && texts.Contains(SignOfShares, StringComparison.Ordinal)))
        {
            var (reason, words) = packed.ReasonAndWords();
            if (_mention.IsMatch(reason) || _mention.IsMatch(words))
            {
                _adsThatNamedIt[number] = true;
            }

            reason = tellsOfVisit && reason.Contains(SignOfShares, StringComparison.Ordinal) ? InPlaceOfShares : reason;
            packed = packed with { Text = PackedDetails.TextOf(_mention.Replace(reason, StandIn), _mention.Replace(words, StandIn)) };
        }

        if (packed.HasDisclosure && _mention.IsMatch(Encoding.UTF8.GetString(packed.Rest.Span)))
        {
            (_adsThatNamedIt[number], packed) = (true, PackedDetails.Of(packed.Unpack() with { Disclosure = null }));
        }

        return tellsOfVisit && !packed.Reading.IsEmpty ? packed with { Reading = default } : packed;
    }

    private bool Is(string? name) => string.Equals(name, site, StringComparison.OrdinalIgnoreCase);

    private VisitRecord? Revise(VisitRecord visit) =>
        Is(visit.Site) ? null
        : visit.Trackers.Any(Is) ? visit with { Trackers = visit.Trackers.Where(tracker => !Is(tracker)).ToArray() }
        : visit;

    private RevisitAdRecord? Revise(RevisitAdRecord ad) =>
        Is(ad.Site) || Is(ad.Selector) ? null : Is(ad.Advertiser) ? ad with { Advertiser = null } : ad;

    // An advertiser's ads go whole: "retargeted", with a topic and a time, would still tell of the visit.
    private AdRecord? Revise(AdRecord ad)
    {
        var goes = Is(ad.Site) || Is(ad.Advertiser);
        if (!goes && !Is(ad.Selector))
        {
            return ad;
        }

        _adsThatNamedIt[ad.DetailsNumber] = true;
        return goes ? null : ad with { Selector = null };
    }
}
