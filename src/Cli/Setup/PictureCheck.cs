using MyAdChoices.Engine.Pictures;
using MyAdChoices.Platform;

namespace MyAdChoices.Cli.Setup;

/// <summary>What <c>doctor</c> asks of OCR: it starts the helper as the service would.</summary>
internal static class PictureCheck
{
    public static Finding Examine()
    {
        using var reader = new PictureReader();
        return reader.CheckAsync().GetAwaiter().GetResult() is { } cause
            ? new("OCR", Health.Warning, $"cannot start, so the words in ads' pictures are not read: {cause.TrimEnd('.')}",
                "Install MyAdChoices again, from the whole package for this system. Everything else works meanwhile.")
            : new("OCR", Health.Ok, "starts, and reads the words in ads' pictures");
    }
}
