namespace MyAdChoices.Detection;

/// <summary>A copy of what is known of one selector, so that solving holds no lock.</summary>
/// <param name="Pages">The topics of the pages it saw, newest first.</param>
internal sealed record Evidence(short[] Pages, RevisitAd[] Ads);
