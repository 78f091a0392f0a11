namespace MyAdChoices.Engine.Tests.Pictures;

/// <summary>Small banners drawn for these tests with Pillow, so that no encoder is the decoder's own.</summary>
internal static class Sample
{
    public const string Words = "Lower your blood sugar today";

    public static byte[] Named(string name) => File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Pictures", "Samples", name));

    /// <summary>The same banner in a file that no cache has seen: decoders ignore what follows a PNG's end.</summary>
    public static byte[] Fresh() => [.. Named("banner.png"), .. Guid.NewGuid().ToByteArray()];
}
