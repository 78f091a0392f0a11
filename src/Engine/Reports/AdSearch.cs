using MyAdChoices.Ads;
using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>What a person types to find an ad: part of a site's name, a pasted address, a company, a topic or the ad's own words.</summary>
internal sealed class AdSearch
{
    private readonly string _wanted;
    private readonly string _squashed;
    private readonly Dictionary<string, bool> _names = [];

    public AdSearch(string typed)
    {
        _wanted = SiteIn(typed.Trim()) ?? typed.Trim();
        _squashed = Squash(_wanted);
    }

    public bool IsNamedBy(in AdOutline ad) => IsIn(ad.Site) || IsIn(ad.Selector) || IsIn(ad.Advertiser) || IsIn(ad.Topic);

    public bool IsInWordsOf(AdRecord ad) => Fits(ad.Words);

    /// <summary>Null for a part of a name, such as "shop.co", which reading as a site must not change.</summary>
    private static string? SiteIn(string typed)
    {
        try
        {
            return typed.Contains('.') && !typed.Contains(' ') ? RuleValues.OneSite(typed, PublicSuffixList.Bundled) : null;
        }
        catch (PolicyException)
        {
            return null;
        }
    }

    // "Lantern Hotels" is to find lanternhotels.test and lantern-hotels.test.
    private static string Squash(string text) => string.Concat(text.Where(char.IsLetterOrDigit));

    private bool IsIn(string? name)
    {
        if (name is null)
        {
            return false;
        }

        if (!_names.TryGetValue(name, out var fits))
        {
            _names[name] = fits = name.Contains('/')
                ? Fits(Taxonomy.Bundled.NameOf(name))
                : Fits(name) || (SiteNames.Readable(name) is var readable && readable != name && Fits(readable)) || Fits(AdKnowledge.OwnerOf(name));
        }

        return fits;
    }

    private bool Fits(string? text) =>
        text is not null
        && (text.Contains(_wanted, StringComparison.OrdinalIgnoreCase)
            || (_wanted.Contains(' ') && _squashed.Length > 0 && Squash(text).Contains(_squashed, StringComparison.OrdinalIgnoreCase)));
}
