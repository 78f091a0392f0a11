using System.Numerics.Tensors;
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

    // A rule acts on small chances, and outside English a vague ad would get one for whichever topic has most examples.
    private const float OtherMeaningWeight = 0.5f;

    // A short German or Dutch text passes for English, until its words are looked up.
    private const double LeastEnglishShare = 0.6;
    private const int ShortestTellingWord = 4;

    // For an ad, an example of an ad counts as this many of pages.
    private const float AdExampleWeight = 4;

    // A keyword that the model's vocabulary lacks counts as one of its rarest words.
    private const int RankOfKeyword = 30_000;

    private readonly Lexicon[] _lexicons = [.. Language.Covered.Select(language => new Lexicon(language))];
    private readonly ExampleVectors _examples = ExampleVectors.Load();
    private readonly Embedder? _embedder;
    private readonly Lazy<AdTextReader> _ads;
    private readonly Lazy<ExampleVectors> _adExamples = new(ExampleVectors.LoadAds);
    private readonly Lazy<Lexicon> _adLexicon = new(() => new Lexicon(
        Language.English,
        Language.English.Keywords().Concat(BundledData.Lists("ads/keywords")),
        Language.English.Examples().Concat(ExampleVectors.AdExamples())));

    public Classifier(string modelPath)
    {
        _ads = new(() => new AdTextReader(this));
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

    public AdTextReader Ads => _ads.Value;

    public TopicScores Score(PageText page, PageAddress address)
    {
        var (text, addressWords) = (page.All, $"{AddressWords.InHost(address, _lexicons)} {AddressWords.InPath(address)}".Trim());
        if (text.Length < ShortText)
        {
            addressWords = $"{addressWords} {AddressWords.OfSuffix(address)}";
            text = $"{text} {addressWords}".Trim();
        }

        Passage[] passages = [new(page.Title, 3), new(addressWords, 3), new(page.Summary, 2), new(page.Headings, 1.5f), new(page.Body, 1)];
        return Score(text, passages, isAd: false);
    }

    /// <summary>As a page, but the examples and brands under Data/ads count too.</summary>
    /// <param name="name">The words of the advertiser's name.</param>
    public TopicScores ScoreAd(string text, string name) => Score($"{text} {name}".Trim(), [new(text, 1), new(name, 1)], isAd: true);

    /// <summary>Null when the model could not load.</summary>
    public float[]? Embed(string folded) => _embedder?.Embed(folded[..Math.Min(folded.Length, EmbeddedLength)]);

    /// <summary>Separates English words that run together, and leaves alone any word that a covered language knows.</summary>
    public string SplitRuns(string folded) =>
        new WordSplitter(RankOf).Split(folded, word => Ads.Terms.Knows(word) || _lexicons.Any(lexicon => lexicon.Knows(word)));

    public string SplitRunsIfEnglish(string folded) =>
        (LanguageGuesser.Choose(_lexicons, folded)?.Language ?? Language.English) == Language.English ? SplitRuns(folded) : folded;

    /// <summary>
    /// The meaning is kept only for English. To the model any two French texts are alike, so a French phrase would match every French ad.
    /// </summary>
    public Gist GistOf(TopicScores scores, string folded)
    {
        var words = Spelling.Split(folded).FindAll(word => word.Length >= ShortestTellingWord);
        var known = words.Count(word => RankOf(word) is not null || _adLexicon.Value.Knows(word));
        return Gist.Of(scores.Language == Language.English && known >= LeastEnglishShare * words.Count ? scores.Embedding : null, folded);
    }

    public void Dispose() => _embedder?.Dispose();

    private int? RankOf(string word) => _embedder?.RankOf(word) ?? (word.Length > 4 && _adLexicon.Value.Knows(word) ? RankOfKeyword : null);

    private TopicScores Score(string text, Passage[] passages, bool isAd)
    {
        var covered = LanguageGuesser.Choose(_lexicons, text);
        var english = isAd ? _adLexicon.Value : _lexicons[0];
        var lexicon = covered is null || covered.Language == Language.English ? english : covered;
        var matches = lexicon.Match(passages, english);
        var embedding = Embed(text);
        var (scores, nearest) = embedding is null ? (new float[TopicIndex.Count], 0) : ByMeaning(embedding, isAd);
        if (isAd && lexicon != english)
        {
            TensorPrimitives.Multiply(scores, OtherMeaningWeight, scores);
        }

        var wordsWeight = embedding is not null && lexicon == english ? EnglishWordsWeight : OtherWordsWeight;
        var scale = wordsWeight / MathF.Sqrt(LengthDamping + matches.Sum(match => match.Strength));
        foreach (var match in matches)
        {
            foreach (var (topic, weight) in match.Topics)
            {
                scores[topic] += scale * match.Strength * weight;
            }
        }

        return new TopicScores(covered?.Language, scores, matches, nearest, embedding);
    }

    private (float[] Scores, float Nearest) ByMeaning(float[] embedding, bool isAd)
    {
        var (odds, nearest) = _examples.Score(embedding);
        if (isAd)
        {
            var (adOdds, nearestAd) = _adExamples.Value.Score(embedding);
            TensorPrimitives.MultiplyAdd(adOdds, AdExampleWeight, odds, odds);
            nearest = Math.Max(nearest, nearestAd);
        }

        TensorPrimitives.Log(odds, odds);
        return (odds, nearest);
    }
}
