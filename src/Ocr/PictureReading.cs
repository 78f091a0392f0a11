namespace MyAdChoices.Ocr;

/// <summary>The words in a picture, or why it was not read. A picture without words has neither.</summary>
public sealed record PictureReading(string Words, PictureFailure? Failure = null)
{
    public static PictureReading Failed(PictureFailure failure) => new("", failure);
}

public enum PictureFailure
{
    /// <summary>Not a JPEG, PNG, WebP or GIF file.</summary>
    UnknownFormat = 1,

    /// <summary>Corrupt, or cut short.</summary>
    Damaged,

    TooManyBytes,

    TooManyPixels,

    /// <summary>Reading it took too long, and the helper process was ended.</summary>
    TooSlow,

    /// <summary>Reading it took too much memory, and the helper process was ended.</summary>
    TooMuchMemory,

    HelperCrashed,

    /// <summary>The helper process cannot start on this machine.</summary>
    OcrUnavailable,

    /// <summary>Its site has asked for too many pictures.</summary>
    TooManyAsked,

    /// <summary>It did not pass the proxy, and fetching it might have counted as a view or a click.</summary>
    NotFetched,

    /// <summary>Its server did not deliver it, or not in time.</summary>
    Unreachable,
}
