using MyAdChoices.Ads;

namespace MyAdChoices.Engine.Lists;

/// <summary>A public list that is downloaded, and how to tell it from an error page.</summary>
internal sealed record ListSource(string Name, string FileName, Uri Url)
{
    public const int MaxBytes = 32 * 1024 * 1024;

    public static readonly ListSource EasyList = new("EasyList", "easylist.txt", new("https://easylist.to/easylist/easylist.txt"));
    public static readonly ListSource EasyPrivacy = new("EasyPrivacy", "easyprivacy.txt", new("https://easylist.to/easylist/easyprivacy.txt"));

    public static readonly ListSource Suffixes =
        new("Public Suffix List", "public_suffix_list.dat", new("https://publicsuffix.org/list/public_suffix_list.dat"));

    /// <summary>Why the text cannot be this list, or null.</summary>
    public string? FaultIn(string text)
    {
        if (this != Suffixes)
        {
            return text.AsSpan().TrimStart().StartsWith("[Adblock", StringComparison.OrdinalIgnoreCase)
                ? null : "it is not an Adblock Plus list";
        }

        return !text.Contains("===BEGIN ICANN DOMAINS===", StringComparison.Ordinal) ? "it is not the public suffix list"
            : !text.Contains("===END PRIVATE DOMAINS===", StringComparison.Ordinal) ? "it is cut short"
            : null;
    }

    public int CountRules(string text) => this == Suffixes ? PublicSuffixList.Parse(text).RuleCount : FilterEngine.Parse(text).Counts[0].Rules;
}
