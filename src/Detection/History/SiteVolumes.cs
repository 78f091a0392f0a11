using System.Runtime.InteropServices;

namespace MyAdChoices.Detection;

/// <summary>How many ads each site has reported lately. A site that reports very many is loud. Not thread-safe.</summary>
internal sealed class SiteVolumes
{
    private const int LoudAds = 2000;
    private const int LoudAdsOnOnePage = 40;

    // The counts halve after this many ads, which also bounds how many sites have one.
    private const int HalfLife = 10_000;

    private readonly Dictionary<uint, Volume> _volumes = [];
    private int _sinceHalving;

    public bool IsLoud(uint site) => _volumes.GetValueOrDefault(site).Ads > LoudAds;

    public void Count(uint site, int? page)
    {
        if (site == SiteKey.None)
        {
            return;
        }

        ref var volume = ref CollectionsMarshal.GetValueRefOrAddDefault(_volumes, site, out _);
        var onPage = page == volume.Page ? volume.OnPage + 1 : 1;
        volume = new Volume(Math.Max(volume.Ads + 1, onPage > LoudAdsOnOnePage ? 4 * LoudAds : 0), page ?? -1, onPage);
        if (++_sinceHalving == HalfLife)
        {
            Halve();
        }
    }

    public void KeepOnly(HashSet<uint> sites) => _volumes.Keys.Except(sites).ToList().ForEach(site => _volumes.Remove(site));

    public void Write(BinaryWriter writer)
    {
        writer.Write(_sinceHalving);
        writer.WriteRows<KeyValuePair<uint, Volume>>([.. _volumes]);
    }

    public void Read(BinaryReader reader)
    {
        _sinceHalving = reader.ReadInt32();
        reader.ReadRows<KeyValuePair<uint, Volume>>().ForEach(entry => _volumes[entry.Key] = entry.Value);
    }

    private void Halve()
    {
        _sinceHalving = 0;
        foreach (var (site, volume) in _volumes.ToArray())
        {
            _volumes.Remove(site);
            if (volume.Ads > 1)
            {
                _volumes[site] = volume with { Ads = volume.Ads / 2 };
            }
        }
    }

    private readonly record struct Volume(int Ads, int Page, int OnPage);
}
