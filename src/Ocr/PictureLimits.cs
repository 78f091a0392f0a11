namespace MyAdChoices.Ocr;

/// <summary>What one picture may cost.</summary>
public static class PictureLimits
{
    public const int MaxBytes = 4 * 1024 * 1024;

    /// <summary>A 4K screen fits.</summary>
    public const int MaxPixels = 9_000_000;

    /// <summary>Characters of the words.</summary>
    public const int MaxLength = 1000;

    public const long MaxHelperMemory = 384L * 1024 * 1024;

    public static TimeSpan MaxTime { get; } = TimeSpan.FromSeconds(10);
}
