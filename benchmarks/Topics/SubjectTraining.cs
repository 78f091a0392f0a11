using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MyAdChoices.Categorization;
using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>Learns the weights of <see cref="SubjectModel"/> from the bundled, model-written texts. It draws nothing by lot.</summary>
internal static class SubjectTraining
{
    private const int Steps = 600;
    private const float Momentum = 0.97f;
    private const float StepSize = 3;
    private const float Shrinkage = 2e-5f;

    // An ad counts as this many pages or lists, and a text that has the subject as this many that do not.
    private const float AdWeight = 4;
    private const float OwnWeight = 3;

    // An example of the second subject often has the first too, so it is no evidence against it.
    private static readonly (string, string)[] Overlaps =
        [("health", "dieting"), ("health", "pregnancy"), ("health", "tobacco-drugs"), ("adult", "dating"), ("dating", "adult")];

    public static byte[] Weights(Embedder embedder)
    {
        var (sources, terms) = (SubjectModel.Sources(), new SubjectTerms());
        Lexicon[] lexicons = [.. Language.Covered.Select(language => new Lexicon(language))];
        var examples = (
            from source in sources
            let text = terms.WithoutLookAlikes(source.Text)
            let found = terms.In(text, LanguageGuesser.Choose(lexicons, text)?.Language).DistinctBy(term => (term.Subject, term.Text))
            select (source, Embedding: embedder.Embed(text), Terms: found.ToLookup(term => term.Subject))).ToList();

        var weights = Subjects.All.SelectMany(subject => Fit(
        [
            .. from example in examples
               let own = example.Terms[subject.Id].ToList()
               let isOwn = example.source.Subjects.Contains(subject.Id)
               where isOwn || !(own.Exists(term => term.IsSure) || example.source.Subjects.Any(other => Overlaps.Contains((subject.Id, other))))
               let weight = (example.source.IsAd ? AdWeight : 1) * (isOwn ? OwnWeight : 1)
               select (SubjectModel.Features(example.Embedding, own.Count(term => !term.IsSure)), isOwn, weight),
        ]));
        return [.. SubjectModel.HashOf(sources), .. MemoryMarshal.AsBytes(weights.ToArray().AsSpan())];
    }

    /// <summary>Gradient descent with momentum on the weighted log loss.</summary>
    private static float[] Fit(List<(float[] Features, bool IsOwn, float Weight)> examples)
    {
        var (weights, velocity, gradient) = (NewVector(), NewVector(), NewVector());
        var total = examples.Sum(example => example.Weight);
        for (var step = 0; step < Steps; step++)
        {
            TensorPrimitives.Multiply(weights, Shrinkage, gradient);
            foreach (var (features, isOwn, weight) in examples)
            {
                var error = (1 / (1 + MathF.Exp(-TensorPrimitives.Dot(weights, features)))) - (isOwn ? 1 : 0);
                TensorPrimitives.MultiplyAdd(features, error * weight / total, gradient, gradient);
            }

            TensorPrimitives.MultiplyAdd(velocity, Momentum, gradient, velocity);
            TensorPrimitives.MultiplyAdd(velocity, -StepSize, weights, weights);
        }

        return weights;

        static float[] NewVector() => new float[SubjectModel.FeatureCount];
    }
}
