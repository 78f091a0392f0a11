using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine;

/// <summary>What is known of an ad that the history does not hold.</summary>
/// <param name="IsBeingJudged">It was sighted, and its record follows.</param>
/// <param name="MayBeNew">It has not been sighted, and nothing that was forgotten since the start explains that.</param>
/// <param name="Mark">Why it was not recorded, if the person had said that it is not an ad.</param>
public sealed record UnrecordedAd(bool IsBeingJudged, bool MayBeNew, NotAdMark? Mark);
