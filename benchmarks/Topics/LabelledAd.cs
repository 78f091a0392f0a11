using System.IO.Compression;
using System.Text.Json;
using MyAdChoices.Categorization;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Pictures;
using MyAdChoices.Policies;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>A real ad with its labels. No landing page is at hand, so only its words, its picture and its advertiser's name are read.</summary>
/// <param name="Accept">The top-level topics that are right for it.</param>
internal sealed record LabelledAd(byte[]? Image, string? Text, string? LandingDomain, string[] Accept, string[] Sensitive)
{
    private static readonly JsonSerializerOptions SnakeCase = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public AdReading Reading { get; private init; } = new(null, Chances.None, Chances.None);

    public bool HasWords => !string.IsNullOrEmpty(Text);

    public string? FirstChoice => Reading.Topics.Likeliest is { } topic ? Taxonomy.TopOf(topic) : null;

    public bool IsRight => Accept.Contains(FirstChoice);

    public static async Task<List<LabelledAd>> ReadAsync(string path, AdCategorizer categorizer)
    {
        using var pictures = new PictureReader();
        var inspector = new AdInspector(categorizer, pictures);
        using var lines = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        var ads = new List<LabelledAd>();
        while (await lines.ReadLineAsync() is { } line)
        {
            var ad = JsonSerializer.Deserialize<LabelledAd>(line, SnakeCase)!;
            var inspected = await inspector.InspectAsync(new AdSample(ad.Text, ad.Image, ad.LandingDomain), Policy.Empty, Strictness.Cautious);
            ads.Add(ad with { Reading = inspected.Reading });
        }

        return pictures.Problem is { } problem ? throw new InvalidOperationException(problem) : ads;
    }

    public bool Meets(Rule rule, Strictness strictness) =>
        rule.Matches(new AdTraits(null, AdClass.Undecided, null, LandingDomain, null, null, null).With(Reading), strictness);
}
