using SkiaSharp;

namespace MyAdChoices.Ocr;

internal static class Bitmaps
{
    public static SKBitmap Opaque(int width, int height) => new(width, height, SKColorType.Bgra8888, SKAlphaType.Opaque);

    /// <summary>Fills the canvas from the bitmap, under the canvas's matrix. Beyond its edges, the edges repeat.</summary>
    public static void DrawSmoothly(this SKCanvas canvas, SKBitmap bitmap)
    {
        using var pixels = bitmap.PeekPixels();
        using var image = SKImage.FromPixels(pixels);
        var sampling = new SKSamplingOptions(SKFilterMode.Linear);
        using var shader = image.ToShader(SKShaderTileMode.Clamp, SKShaderTileMode.Clamp, sampling);
        using var paint = new SKPaint { Shader = shader };
        canvas.DrawPaint(paint);
    }
}
