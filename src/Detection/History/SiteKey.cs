namespace MyAdChoices.Detection;

/// <summary>A site as four bytes, so that the ledger keeps no string for each visit and ad. The same in every process.</summary>
internal static class SiteKey
{
    public const uint None = 0;

    /// <summary>FNV-1a, ignoring case.</summary>
    public static uint Of(string? site)
    {
        if (site is null)
        {
            return None;
        }

        var hash = 2166136261;
        foreach (var letter in site)
        {
            hash = (hash ^ char.ToLowerInvariant(letter)) * 16777619;
        }

        return Math.Max(hash, 1);
    }
}
