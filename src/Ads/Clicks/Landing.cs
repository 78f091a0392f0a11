namespace MyAdChoices.Ads;

/// <summary>Where an ad leads.</summary>
/// <param name="Domain">The advertiser's site.</param>
/// <param name="Url">Null when only the site is known, or when the address may count a click and so must not be fetched.</param>
public sealed record Landing(string Domain, string? Url);
