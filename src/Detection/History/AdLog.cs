using System.Runtime.InteropServices;

namespace MyAdChoices.Detection;

/// <summary>How many of a company's newest ads a fit uses: in all, from the site of the ad being judged, and from each other site.</summary>
internal sealed record SampleLimits(int Ads, int FromOwnSite, int FromOtherSite);

/// <summary>
/// The recent ads of each company, to the person or to strangers. Any site can make ads up, so none can push the others' ads out,
/// and those of a site that <see cref="SiteVolumes"/> calls loud count only on that site. Not thread-safe.
/// </summary>
internal sealed class AdLog(SampleLimits limits, int maxAds)
{
    /// <summary>Stands for all companies together.</summary>
    public const uint Everyone = SiteKey.None;

    private const int MaxCompanies = 2000;

    private const int RecentAds = 200;

    // Ads are recorded as their readings end, so they are in order of time but for this much.
    private const int MinutesOutOfOrder = 15;

    private readonly Dictionary<uint, List<AdSample>> _ads = [];
    private readonly SiteVolumes _volumes = new();
    private int _count;

    // Enough for a whole sample beside all that one loud site may keep.
    private int Kept => limits.Ads + limits.FromOwnSite;

    public bool IsLoud(uint site) => _volumes.IsLoud(site);

    public ReadOnlySpan<AdSample> Of(uint company) => CollectionsMarshal.AsSpan(_ads.GetValueOrDefault(company));

    /// <param name="page">The number of the visit that carries the ad, if it is the person's.</param>
    public void Add(AdSample ad, int? page)
    {
        if (IndexOf(ad.Company, ad.Id, ad.Minute - MinutesOutOfOrder) is >= 0 and var known)
        {
            _ads[ad.Company][known] = ad;
            return;
        }

        _volumes.Count(ad.Site, page);
        if (_ads.ContainsKey(ad.Company) || !IsLoud(ad.Site))
        {
            Append(ad.Company, ad);
        }
    }

    public void AddToEveryone(AdSample ad) => Append(Everyone, ad);

    public void Remove(uint company, int id)
    {
        if (IndexOf(company, id, int.MinValue) is >= 0 and var index)
        {
            _ads[company].RemoveAt(index);
            _count--;
        }
    }

    /// <param name="revise">Null drops the ad.</param>
    public void Revise(Func<AdSample, AdSample?> revise)
    {
        foreach (var (company, ads) in _ads)
        {
            var kept = 0;
            for (var index = 0; index < ads.Count; index++)
            {
                if (revise(ads[index]) is { } revised)
                {
                    ads[kept++] = revised;
                }
            }

            _count -= ads.Count - kept;
            ads.RemoveRange(kept, ads.Count - kept);
            if (ads.Count == 0)
            {
                _ads.Remove(company);
            }
        }

        _volumes.KeepOnly([.. _ads.Values.SelectMany(ads => ads.Select(ad => ad.Site))]);
    }

    /// <summary>The companies with recent ads on the site, and how many each has.</summary>
    public List<(uint Key, int Ads)> CompaniesOn(uint site) =>
        [.. _ads.Select(company => (company.Key, Ads: company.Value.TakeLast(RecentAds).Count(ad => ad.Site == site))).Where(company => company.Ads > 0)];

    /// <summary>The ads that count for a verdict on <paramref name="site"/>, oldest first.</summary>
    public AdSample[] SampleFor(uint company, uint site) => Newest(Of(company), limits.Ads, other =>
        other == SiteKey.None ? limits.Ads : other == site ? limits.FromOwnSite : IsLoud(other) ? 0 : limits.FromOtherSite);

    public void Write(BinaryWriter writer)
    {
        _volumes.Write(writer);
        writer.Write(_ads.Count);
        foreach (var company in _ads.Keys)
        {
            writer.Write(company);
            writer.WriteRows(Of(company));
        }
    }

    /// <summary>Into an empty log.</summary>
    public void Read(BinaryReader reader)
    {
        _volumes.Read(reader);
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            _count += (_ads[reader.ReadUInt32()] = reader.ReadRows<AdSample>()).Count;
        }
    }

    private static AdSample[] Newest(ReadOnlySpan<AdSample> ads, int count, Func<uint, int> allowanceOf)
    {
        var allowances = new Dictionary<uint, int>();
        var newest = new AdSample[Math.Min(count, ads.Length)];
        var free = newest.Length;
        for (var index = ads.Length - 1; index >= 0 && free > 0; index--)
        {
            ref var left = ref CollectionsMarshal.GetValueRefOrAddDefault(allowances, ads[index].Site, out var isKnown);
            left = isKnown ? left : allowanceOf(ads[index].Site);
            if (left-- > 0)
            {
                newest[--free] = ads[index];
            }
        }

        return free == 0 ? newest : newest[free..];
    }

    private int IndexOf(uint company, int id, int earliestMinute)
    {
        var ads = Of(company);
        for (var index = ads.Length - 1; id != 0 && index >= 0 && ads[index].Minute >= earliestMinute; index--)
        {
            if (ads[index].Id == id)
            {
                return index;
            }
        }

        return -1;
    }

    private void Append(uint company, AdSample ad)
    {
        if (!_ads.TryGetValue(company, out var ads))
        {
            if (_ads.Count >= MaxCompanies)
            {
                var smallest = _ads.MinBy(entry => (entry.Value.Count, entry.Key));
                _count -= smallest.Value.Count;
                _ads.Remove(smallest.Key);
            }

            _ads[company] = ads = [];
        }

        ads.MakeRoom();
        ads.Add(ad);
        _count++;
        if (ads.Count > Kept + (Kept / 4))
        {
            Trim(company, Kept);
        }
        else if (_count > maxAds)
        {
            var largest = _ads.MaxBy(entry => (entry.Value.Count, entry.Key));
            Trim(largest.Key, largest.Value.Count * 3 / 4);
        }
    }

    private void Trim(uint company, int count)
    {
        var kept = Newest(Of(company), count, site => site == SiteKey.None ? count : limits.FromOwnSite);
        _count -= _ads[company].Count - kept.Length;
        _ads[company] = [.. kept];
    }
}
