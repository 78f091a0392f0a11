using SkiaSharp;

namespace MyAdChoices.Ocr;

/// <summary>Decodes a picture file into the few opaque frames that are worth reading.</summary>
internal sealed class Picture(SKCodec codec) : IDisposable
{
    public const int MaxFrames = 4;

    /// <summary>Larger pictures are shrunk to this before they are read.</summary>
    private const double KeptPixels = 1_000_000;

    /// <summary>A frame builds on those before it, so an animation is played only as far as this many pixels allow.</summary>
    private const long MaxPlayedPixels = 60_000_000;

    private const int MinSide = 12;

    /// <summary>Reads the header alone. Null when it is damaged.</summary>
    public static Picture? Open(byte[] file)
    {
        using var data = SKData.CreateCopy(file);
        return SKCodec.Create(data) is { } codec ? new Picture(codec) : null;
    }

    public long Pixels => (long)codec.Info.Width * codec.Info.Height;

    public bool IsTooSmallForWords => Math.Min(codec.Info.Width, codec.Info.Height) < MinSide;

    /// <summary>Ends at the first damaged frame. Each frame is valid until the next is asked for.</summary>
    public IEnumerable<SKBitmap> Frames()
    {
        var frames = codec.FrameInfo;
        var chosen = FrameChoice.Of([.. frames.Take((int)(MaxPlayedPixels / Pixels)).Select(frame => frame.Duration)], MaxFrames);

        // JPEG and WebP can skip detail while they decode, which saves most of the memory.
        var size = frames.Length > 1 ? codec.Info.Size : codec.GetScaledDimensions((float)ScaleFor(Pixels));
        using var canvas = new SKBitmap(new SKImageInfo(size.Width, size.Height, SKColorType.Bgra8888, SKAlphaType.Premul));
        for (var index = 0; index <= chosen[^1]; index++)
        {
            var buildsOnLast = index > 0 && frames[index].RequiredFrame >= 0
                && frames[index - 1].DisposalMethod != SKCodecAnimationDisposalMethod.RestorePrevious;
            var options = new SKCodecOptions(index, buildsOnLast ? index - 1 : -1);
            if (codec.GetPixels(canvas.Info, canvas.GetPixels(), options) != SKCodecResult.Success)
            {
                yield break;
            }

            if (chosen.Contains(index))
            {
                using var frame = Flatten(canvas);
                yield return frame;
            }
        }
    }

    public void Dispose() => codec.Dispose();

    private static double ScaleFor(long pixels) => Math.Min(1, Math.Sqrt(KeptPixels / pixels));

    /// <summary>What shows through a transparent picture is unknown, so it gets the ground that its ink stands out from.</summary>
    private static SKColor GroundFor(SKBitmap picture)
    {
        long light = 0, cover = 0;
        var pixels = picture.GetPixelSpan();
        for (var at = 0; at + 3 < pixels.Length; at += 4 * 7)
        {
            light += (pixels[at] + (5 * pixels[at + 1]) + (2 * pixels[at + 2])) / 8;
            cover += pixels[at + 3];
        }

        // A middle tone keeps both white and black lettering visible, where a picture has both.
        return light * 2 > cover ? new SKColor(80, 80, 80) : new SKColor(190, 190, 190);
    }

    /// <summary>Opaque, upright, and no larger than is needed.</summary>
    private SKBitmap Flatten(SKBitmap decoded)
    {
        var scale = ScaleFor((long)decoded.Width * decoded.Height);
        var (width, height) = (Math.Max(1, (int)(decoded.Width * scale)), Math.Max(1, (int)(decoded.Height * scale)));
        var degrees = codec.EncodedOrigin switch
        {
            SKEncodedOrigin.RightTop => 90,
            SKEncodedOrigin.BottomRight => 180,
            SKEncodedOrigin.LeftBottom => 270,
            _ => 0,
        };
        var flat = degrees % 180 == 0 ? Bitmaps.Opaque(width, height) : Bitmaps.Opaque(height, width);
        using var canvas = new SKCanvas(flat);
        canvas.Clear(GroundFor(decoded));
        canvas.Translate(flat.Width / 2f, flat.Height / 2f);
        canvas.RotateDegrees(degrees);
        canvas.Translate(-width / 2f, -height / 2f);
        canvas.Scale((float)width / decoded.Width, (float)height / decoded.Height);
        canvas.DrawSmoothly(decoded);
        return flat;
    }
}
