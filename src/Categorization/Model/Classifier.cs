using System.Numerics.Tensors;
using Microsoft.ML.OnnxRuntime;
using MyAdChoices.Categorization.Pages;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>Scores every topic for a text, by its meaning (MiniLM) and by its words (TF-IDF).</summary>
internal sealed class Classifier : IDisposable
{
    private const int EmbeddedLength = 1200;
    private const float WordsWeight = 4;

    private readonly Lexicon[] _lexicons = [.. Language.Covered.Select(language => new Lexicon(language))];
    private readonly TopicWeights _weights = TopicWeights.Load();
    private readonly Embedder? _embedder;

    public Classifier(string modelPath)
    {
        try
        {
            _embedder = new Embedder(modelPath);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or InvalidDataException or BadImageFormatException
            or FormatException or TypeInitializationException or TypeLoadException or OnnxRuntimeException)
        {
            var cause = problem.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.');
            ModelProblem = $"The topic model could not load ({cause}), so topics come from keywords alone. Install MyAdChoices again.";
        }
    }

    public string? ModelProblem { get; }

    /// <summary>Null when the text is in a language that is not covered.</summary>
    public TopicScores? Score(PageText page, PageAddress address)
    {
        var addressWords = $"{AddressWords.InHost(address, _lexicons)} {AddressWords.InPath(address)}".Trim();
        var text = page.All.Length > 0 ? page.All : addressWords;
        if (LanguageGuesser.Choose(_lexicons, text) is not { } lexicon)
        {
            return null;
        }

        var matches = lexicon.Match(
            [new(page.Title, 3), new(page.Summary, 2), new(page.Headings, 1), new(addressWords, 2), new(page.Body, 1)]);
        var scores = new float[TopicIndex.Ids.Length];
        foreach (var match in matches)
        {
            foreach (var (topic, weight) in match.Topics)
            {
                scores[topic] += match.Strength * weight;
            }
        }

        TensorPrimitives.Multiply(scores, WordsWeight / MathF.Sqrt(4 + matches.Sum(match => match.Strength)), scores);
        if (_embedder is not null)
        {
            var embedding = _embedder.Embed(text[..Math.Min(text.Length, EmbeddedLength)]);
            TensorPrimitives.Add(scores, _weights.Score(lexicon.Language, embedding), scores);
        }

        return new TopicScores(lexicon.Language, scores, matches);
    }

    public void Dispose() => _embedder?.Dispose();
}
