namespace MyAdChoices.Storage;

/// <summary>The names are stored.</summary>
public enum LandingState
{
    /// <summary>The ad does not say where it leads.</summary>
    None,
    Read,

    /// <summary>It is on an ad or tracker list, so fetching it might have been a click.</summary>
    LeftAlone,
    Awaited,
    Busy,
    TimedOut,
    TooManyRedirects,
    Unreachable,
    Refused,
    NotAPage,
    TooLarge,
}

/// <summary>What became of an ad's landing page.</summary>
/// <param name="Figure">The status that it answered with, or the limit that it passed.</param>
public readonly record struct LandingOutcome(LandingState State, int Figure = 0)
{
    [System.Text.Json.Serialization.JsonIgnore]
    public bool HasFailed => ProblemInWords() is not null;

    /// <summary>Ends the sentence "Its landing page …". Null when nothing went wrong.</summary>
    public string? ProblemInWords() => State switch
    {
        LandingState.Awaited => "has not answered yet",
        LandingState.Busy => "was not fetched, because too many were asked for",
        LandingState.TimedOut => $"took more than {Figure} seconds",
        LandingState.TooManyRedirects => $"redirected more than {Figure} times",
        LandingState.Unreachable => "could not be reached",
        LandingState.Refused => $"answered with error {Figure}",
        LandingState.NotAPage => "is not a web page",
        LandingState.TooLarge => $"is larger than {Figure} MB",
        _ => null,
    };
}
