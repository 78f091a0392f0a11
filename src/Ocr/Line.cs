using SkiaSharp;

namespace MyAdChoices.Ocr;

/// <summary>Where a line of text lies in a frame: a corner, and the two sides from it. It may be slanted.</summary>
internal sealed record Line(SKPoint Start, SKPoint Along, SKPoint Down)
{
    /// <summary>The height at which the model reads.</summary>
    private const int StripHeight = 48;

    private const int MaxStripWidth = 2400;

    public float Height => Down.Length;

    public float Left => Start.X;

    public float Right => Start.X + Along.X;

    public float Middle => Start.Y + ((Along.Y + Down.Y) / 2);

    public int StripWidth => (int)Math.Clamp(StripHeight * Along.Length / Height, StripHeight / 2, MaxStripWidth);

    /// <summary>Takes the corners clockwise from the top left. A tall, narrow box is text that runs up the side.</summary>
    public static Line Of(SKPointI[] corners)
    {
        var line = new Line(corners[0], corners[1] - corners[0], corners[3] - corners[0]);
        return line.Height > 2 * line.Along.Length ? new Line(corners[3], corners[0] - corners[3], corners[2] - corners[3]) : line;
    }

    /// <summary>The line cut out and laid level.</summary>
    public SKBitmap StripFrom(SKBitmap frame)
    {
        var strip = Bitmaps.Opaque(StripWidth, StripHeight);
        var stripToFrame = new SKMatrix(
            Along.X / strip.Width, Down.X / strip.Height, Start.X,
            Along.Y / strip.Width, Down.Y / strip.Height, Start.Y,
            0, 0, 1);
        using var canvas = new SKCanvas(strip);
        canvas.SetMatrix(stripToFrame.Invert());
        canvas.DrawSmoothly(frame);
        return strip;
    }
}
