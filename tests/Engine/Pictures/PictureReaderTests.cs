using System.Diagnostics;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Tests.Pictures;

public sealed class PictureReaderTests
{
    private PictureReader _reader;

    [OneTimeSetUp]
    public void Start() => _reader = new PictureReader();

    [OneTimeTearDown]
    public void Stop() => _reader.Dispose();

    [TestCase("banner.png")]
    [TestCase("banner.webp")]
    [TestCase("progressive.jpg")]
    [TestCase("cmyk.jpg")]
    [TestCase("turned.jpg")]
    [TestCase("white-on-clear.png")]
    [TestCase("black-on-clear.png")]
    [TestCase("large.png")]
    public async Task A_banner_reads_the_same_however_it_was_saved(string name) =>
        Assert.That(await _reader.ReadAsync(Sample.Named(name)), Is.EqualTo(new PictureReading(Sample.Words)));

    [TestCase("frames.gif")]
    [TestCase("frames.webp")]
    public async Task An_animation_gives_the_words_of_its_frames_in_order(string name) =>
        Assert.That((await _reader.ReadAsync(Sample.Named(name))).Words, Is.EqualTo("Feeling lucky? Free spins tonight Join our casino"));

    [Test]
    public async Task A_headline_is_read_whole_before_the_button_beside_it() =>
        Assert.That((await _reader.ReadAsync(Sample.Named("columns.png"))).Words, Is.EqualTo("Crédit immobilier à taux réduit Voir les offres"));

    [Test]
    public async Task A_word_set_wide_is_one_word() =>
        Assert.That((await _reader.ReadAsync(Sample.Named("spaced.png"))).Words, Is.EqualTo("CASINO"));

    [Test]
    public async Task A_pixel_has_no_words_and_is_no_failure() =>
        Assert.That(await _reader.ReadAsync(Sample.Named("pixel.gif")), Is.EqualTo(new PictureReading("")));

    [Test]
    public async Task A_bad_file_is_refused_with_its_reason()
    {
        var banner = Sample.Named("banner.png");
        byte[][] files = [[], "<svg/>"u8.ToArray(), banner[..20], banner[..200], Sample.Named("huge.png"), [.. banner, .. new byte[PictureLimits.MaxBytes]]];

        var readings = await Task.WhenAll(files.Select(file => _reader.ReadAsync(file)));

        Assert.That(readings.Select(reading => reading.Failure), Is.EqualTo(new[]
        {
            PictureFailure.UnknownFormat, PictureFailure.UnknownFormat, PictureFailure.Damaged, PictureFailure.Damaged,
            PictureFailure.TooManyPixels, PictureFailure.TooManyBytes,
        }));
    }

    [Test]
    public async Task Files_damaged_at_random_never_crash_the_helper()
    {
        var random = new Random(13);
        foreach (var name in Enumerable.Repeat<string[]>(["banner.png", "banner.webp", "progressive.jpg", "frames.gif"], 6).SelectMany(names => names))
        {
            var file = Sample.Named(name);
            random.NextBytes(file.AsSpan(random.Next(12, 200), random.Next(1, 8)));

            Assert.That((await _reader.ReadAsync(file)).Failure, Is.AnyOf(null, PictureFailure.Damaged, PictureFailure.TooManyPixels), name);
        }
    }

    [Test]
    public async Task The_asking_process_loads_no_decoder()
    {
        await _reader.ReadAsync(Sample.Fresh());

        static IEnumerable<string> Modules(Process process) => process.Modules.Cast<ProcessModule>().Select(module => module.ModuleName);
        using var helper = Process.GetProcessById(_reader.HelperProcessId!.Value);
        Assert.That(Modules(helper), Has.Some.Contains("libSkiaSharp"));
        Assert.That(Modules(Process.GetCurrentProcess()), Has.None.Contains("libSkiaSharp"));
    }
}
