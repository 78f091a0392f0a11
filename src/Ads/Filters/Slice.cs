namespace MyAdChoices.Ads;

/// <summary>A part of a list's text. Rules point into that one string rather than holding 100,000 small ones.</summary>
internal readonly record struct Slice(int Start, int Length)
{
    /// <summary><paramref name="part"/> must be a span of <paramref name="text"/>.</summary>
    public static Slice Within(string text, ReadOnlySpan<char> part) =>
        text.AsSpan().Overlaps(part, out var start) ? new Slice(start, part.Length) : default;

    public ReadOnlySpan<char> In(string text) => text.AsSpan(Start, Length);
}
