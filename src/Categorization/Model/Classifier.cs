using Microsoft.ML.OnnxRuntime;
using MyAdChoices.Categorization.Pages;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>Scores every topic for a text, by its meaning (MiniLM) and by its words (TF-IDF).</summary>
internal sealed class Classifier : IDisposable
{
    private const int EmbeddedLength = 1200;

    // Below this length the words of the address are read as part of the text.
    private const int ShortText = 30;

    // How much the words count beside the meaning. MiniLM understands the other languages only through their likeness to English.
    private const float EnglishWordsWeight = 2.5f;
    private const float OtherWordsWeight = 7;

    // Keeps one word in a short text from counting as certain.
    private const float LengthDamping = 4;

    private readonly Lexicon[] _lexicons = [.. Language.Covered.Select(language => new Lexicon(language))];
    private readonly ExampleVectors _examples = ExampleVectors.Load();
    private readonly Embedder? _embedder;

    public Classifier(string modelPath)
    {
        try
        {
            _embedder = new Embedder(modelPath);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or InvalidDataException
            or FormatException or TypeInitializationException or TypeLoadException or OnnxRuntimeException)
        {
            var cause = problem.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.');
            ModelProblem = $"The topic model could not load ({cause}), so topics come from keywords alone. Install MyAdChoices again.";
        }
    }

    public string? ModelProblem { get; }

    public TopicScores Score(PageText page, PageAddress address)
    {
        var (text, addressWords) = (page.All, $"{AddressWords.InHost(address, _lexicons)} {AddressWords.InPath(address)}".Trim());
        if (text.Length < ShortText)
        {
            addressWords = $"{addressWords} {AddressWords.OfSuffix(address)}";
            text = $"{text} {addressWords}".Trim();
        }

        var covered = LanguageGuesser.Choose(_lexicons, text);
        var (english, lexicon) = (_lexicons[0], covered ?? _lexicons[0]);
        Passage[] passages = [new(page.Title, 3), new(addressWords, 3), new(page.Summary, 2), new(page.Headings, 1.5f), new(page.Body, 1)];
        var matches = lexicon.Match(passages, english);
        var (scores, nearest) = _embedder is null
            ? (new float[TopicIndex.Count], 0)
            : _examples.Score(_embedder.Embed(text[..Math.Min(text.Length, EmbeddedLength)]));

        var wordsWeight = _embedder is not null && lexicon == english ? EnglishWordsWeight : OtherWordsWeight;
        var scale = wordsWeight / MathF.Sqrt(LengthDamping + matches.Sum(match => match.Strength));
        foreach (var match in matches)
        {
            foreach (var (topic, weight) in match.Topics)
            {
                scores[topic] += scale * match.Strength * weight;
            }
        }

        return new TopicScores(covered?.Language, scores, matches, nearest);
    }

    public void Dispose() => _embedder?.Dispose();
}
