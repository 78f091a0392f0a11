using System.Collections.Concurrent;
using System.Diagnostics;
using SkiaSharp;

namespace MyAdChoices.Ocr;

/// <summary>
/// The helper process, in which pictures from the web are decoded and read. Native decoders may crash or hang on a bad
/// file, and the models' memory goes back to the system only when a process ends.
/// </summary>
public static class OcrHelper
{
    /// <summary>The program's only argument when it is to be the helper.</summary>
    public const string Argument = "--ocr-helper";

    /// <summary>Answers pictures until standard input closes, as it does however the parent process ends.</summary>
    public static int Run()
    {
        using var pictures = new BlockingCollection<byte[]>(boundedCapacity: 1);
        using var output = Console.OpenStandardOutput();
        new Thread(() => Listen(pictures)) { IsBackground = true }.Start();
        try
        {
            using var words = new WordReader();
            HelperWire.SendReading(output, new PictureReading(""));
            UnusedCode.HandBack();
            for (var isFirst = true; ; isFirst = false)
            {
                HelperWire.SendReading(output, words.Read(pictures.Take()));

                // Skia caches each filtered image that the line finder makes, though none is ever used again.
                SKGraphics.PurgeAllCaches();

                // Tensors are large objects, which only a full collection frees.
                GC.Collect();
                if (isFirst)
                {
                    // The compiler has little to do after this.
                    UnusedCode.HandBack();
                }
            }
        }
        catch (Exception failure)
        {
            var cause = failure.GetBaseException().Message.Split('\n')[0].Trim();
            HelperWire.SendReading(output, new PictureReading(cause, PictureFailure.HelperCrashed));
            return 1;
        }
    }

    /// <summary>Has a thread of its own, so that the parent's end is noticed even while a decoder hangs.</summary>
    private static void Listen(BlockingCollection<byte[]> pictures)
    {
        try
        {
            using var input = Console.OpenStandardInput();
            while (true)
            {
                pictures.Add(HelperWire.ReceivePicture(input));
            }
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException)
        {
            // An orderly exit would wait for native code.
            Process.GetCurrentProcess().Kill();
        }
    }
}
