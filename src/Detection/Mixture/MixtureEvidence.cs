namespace MyAdChoices.Detection;

/// <summary>One of the person's ads, and whether they had visited its advertiser.</summary>
internal readonly record struct SeenAd(AdSample Sample, AdvertiserVisit Visited);

/// <summary>A copy of what is known of one company, so that fitting holds no lock. Everything is oldest first.</summary>
/// <param name="OtherRevisitAds">Those of the other companies.</param>
internal sealed record MixtureEvidence(ReadPage[] Pages, SeenAd[] Ads, AdSample[] RevisitAds, AdSample[] OtherRevisitAds);
