namespace MyAdChoices.Ads;

/// <summary>A page as the attributor sees it. Steps order events that the clock cannot tell apart.</summary>
/// <param name="visit">Null for a page that is known only by the requests it makes.</param>
internal sealed class Claimant(object? visit, long firstStep)
{
    public object? Visit => visit;

    public long FirstStep => firstStep;

    public long LastStep { get; set; }

    public long LastSeen { get; set; }

    /// <summary>Null until the in-page script speaks.</summary>
    public bool? IsOpen { get; set; }
}

/// <summary>A page's word that a referrer is itself or one of its frames.</summary>
internal readonly record struct Claim(Claimant Page, bool IsFrame);
