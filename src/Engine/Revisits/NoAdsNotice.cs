namespace MyAdChoices.Engine.Revisits;

/// <summary>Why a revisit found no ad, as far as can be told.</summary>
public enum NoAdsCause
{
    ConsentRefused,
    NoWayToRefuse,
    ConsentLeft,
    NoBrowser,
    Unknown,
}

/// <summary>Revisits keep finding no ads on pages where the person saw some: <paramref name="Empty"/> of the last <paramref name="Revisits"/>.</summary>
public sealed record NoAdsNotice(int Empty, int Revisits, NoAdsCause Cause)
{
    public const string WhatAcceptingMeans =
        "Revisits then agree to tracking as a stranger, in a profile that is destroyed afterwards. Your own browser's answers stay as "
        + "they are, but the sites and their partners see your IP address and may record a consent from it.";

    /// <summary>Whether setting <c>Revisit:Consent</c> to <c>accept</c> might help.</summary>
    public bool OffersAccept => Cause is NoAdsCause.ConsentRefused or NoAdsCause.NoWayToRefuse or NoAdsCause.ConsentLeft;

    public string Finding => $"{Empty} of the last {Revisits} revisits found no ad on a page where you saw some, so verdicts there are less sure. " + Cause switch
    {
        NoAdsCause.ConsentRefused => "The sites show no ads once their consent dialog is refused.",
        NoAdsCause.NoWayToRefuse => "Their consent dialogs offer no free way to refuse.",
        NoAdsCause.ConsentLeft => "Their consent dialogs are left unanswered, as Revisit:Consent says.",
        NoAdsCause.NoBrowser => "Without a browser, a revisit can neither run the scripts that add ads nor answer a consent dialog.",
        _ => "The sites may need a login, have a consent dialog that was not understood, or show no ads to an automated browser.",
    };

    public string? Remedy => OffersAccept ? $"You can set Revisit:Consent to accept, on the dashboard's Settings page. {WhatAcceptingMeans}"
        : Cause == NoAdsCause.NoBrowser ? "Install Chrome, Edge or Chromium, or name one in the setting Revisit:Browser."
        : null;
}
