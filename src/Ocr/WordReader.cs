using System.Text.RegularExpressions;
using Microsoft.ML.OnnxRuntime;
using RapidOcrNet;
using SkiaSharp;

namespace MyAdChoices.Ocr;

/// <summary>Reads a picture in two steps, each with a model: find the lines of text, then read each line.</summary>
internal sealed partial class WordReader : IDisposable
{
    /// <summary>Lines are found on a copy of at most this size, which bounds the memory. They are read from the frame itself.</summary>
    private const double SearchedPixels = 200_000;

    /// <summary>Small banners are enlarged a little, or their small print is missed.</summary>
    private const double MaxEnlargement = 1.25;

    /// <summary>The width of all strips of a frame: about 350 letters. Small print is what gets left out.</summary>
    private const int MaxStripsWidth = 6000;

    private const int MinLineHeight = 6;

    private readonly TextDetector _finder = new();
    private readonly TextRecognizer _reader = new();

    public WordReader()
    {
        OrtEnv.Instance().DisableTelemetryEvents();

        // An arena never shrinks, and a memory pattern is kept for each size of input. Nearly every line has a new size.
        using var options = new SessionOptions
        {
            EnableCpuMemArena = false,
            EnableMemoryPattern = false,
            GraphOptimizationLevel = GraphOptimizationLevel.ORT_ENABLE_ALL,
            IntraOpNumThreads = 1,
            InterOpNumThreads = 1,
        };
        var models = RapidOcrModelSet.PPOCRv5Latin;
        Parallel.Invoke(
            () => _finder.InitModel(OcrFiles.Finder, models.DetMean, models.DetStd, options),
            () => _reader.InitModel(OcrFiles.Reader, OcrFiles.Letters, options));

        // Loads the decoders now, so that a missing library is reported as such.
        Bitmaps.Opaque(1, 1).Dispose();
    }

    public PictureReading Read(byte[] file)
    {
        using var picture = Picture.Open(file);
        if (picture is null || picture.Pixels > PictureLimits.MaxPixels)
        {
            return PictureReading.Failed(picture is null ? PictureFailure.Damaged : PictureFailure.TooManyPixels);
        }

        if (picture.IsTooSmallForWords)
        {
            return new PictureReading("");
        }

        var frames = picture.Frames().Select(TextsIn).ToList();
        return frames.Count == 0
            ? PictureReading.Failed(PictureFailure.Damaged)
            : new PictureReading(string.Join(' ', frames.SelectMany(texts => texts).Distinct()));
    }

    public void Dispose()
    {
        _finder.Dispose();
        _reader.Dispose();
    }

    /// <summary>The model takes sides that are multiples of 32.</summary>
    private static ScaleParam SearchSizeOf(SKBitmap frame)
    {
        var scale = Math.Min(MaxEnlargement, Math.Sqrt(SearchedPixels / frame.Width / frame.Height));
        int Side(int length) => Math.Clamp((int)Math.Round(length * scale / 32), 1, 64) * 32;
        return new ScaleParam(frame.Width, frame.Height, Side(frame.Width), Side(frame.Height));
    }

    private List<string> TextsIn(SKBitmap frame)
    {
        var boxes = _finder.GetTextBoxes(frame, SearchSizeOf(frame), boxScoreThresh: 0.5f, boxThresh: 0.3f, unClipRatio: 1.6f) ?? [];
        var width = 0;
        var largest = boxes.Select(box => Line.Of(box.BoxPoints)).Where(line => line.Height >= MinLineHeight)
            .OrderByDescending(line => line.Height).TakeWhile(line => (width += line.StripWidth) <= MaxStripsWidth);
        var lines = ReadingOrder.Of(largest).ToList();
        var texts = new string?[lines.Count];
        Parallel.For(0, lines.Count, new ParallelOptions { MaxDegreeOfParallelism = 2 }, index =>
        {
            using var strip = lines[index].StripFrom(frame);
            texts[index] = TextOf(_reader.GetTextLine(strip, CancellationToken.None));
        });
        return [.. texts.OfType<string>()];
    }

    /// <summary>Null for what is probably no text: icons and patterns come out as a few doubtful letters.</summary>
    private static string? TextOf(TextLine line)
    {
        var text = string.Join(' ', string.Concat(line.Chars ?? []).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        text = SpacedLetters().Replace(text, word => word.Value.Replace(" ", ""));
        var leastScore = text.Length <= 3 ? 0.9 : 0.7;
        return text.Any(char.IsLetterOrDigit) && line.CharScores?.Average() >= leastScore && !CornerIcons().IsMatch(text) ? text : null;
    }

    /// <summary>A word set wide, as logos often are: "C A S I N O".</summary>
    [GeneratedRegex(@"(?<!\S)\p{L}( \p{L}){3,}(?!\S)")]
    private static partial Regex SpacedLetters();

    /// <summary>The AdChoices triangle and the cross beside it, which the model reads as letters with confidence.</summary>
    [GeneratedRegex(@"^(?i:D\W?[I1]?\W?X|X\W?[I1]?\W?D|[DX])$")]
    private static partial Regex CornerIcons();
}
