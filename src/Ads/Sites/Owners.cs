namespace MyAdChoices.Ads;

/// <summary>Which company runs a site, and which network a store of creatives stands for.</summary>
internal static class Owners
{
    private static readonly Dictionary<string, (string Owner, string Network)> BySite = Load();

    public static string? Of(string site) => BySite.TryGetValue(site, out var entry) ? entry.Owner : null;

    public static string NetworkOf(string site) => BySite.TryGetValue(site, out var entry) ? entry.Network : site;

    private static Dictionary<string, (string, string)> Load()
    {
        var bySite = new Dictionary<string, (string, string)>(StringComparer.OrdinalIgnoreCase);
        foreach (var line in BundledData.Read("owners.txt").Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#'))
        {
            var parts = line.Split(':', '<');
            var sites = parts[1].Split(' ', StringSplitOptions.RemoveEmptyEntries);
            foreach (var site in sites)
            {
                bySite.Add(site, (parts[0], site));
            }

            foreach (var store in parts.Skip(2).SelectMany(stores => stores.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            {
                bySite.Add(store, (parts[0], sites[0]));
            }
        }

        return bySite;
    }
}
