using System.Numerics.Tensors;
using MyAdChoices.Categorization.Model;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>Makes Data/weights.bin from the bundled keywords and examples, and from nothing else.</summary>
internal static class Trainer
{
    public static TopicWeights Train()
    {
        using var embedder = new Embedder(ModelFile.DefaultPath);
        var samples = Language.English.Keywords().GroupBy(k => k.Id).SelectMany(g => g.Chunk(8).Select(c => (Id: g.Key, Text: string.Join(", ", c.Select(k => k.Text)))))
            .Select(e => (Topic: TopicIndex.Of(e.Id), Vector: embedder.Embed(Spelling.Fold(e.Text)))).ToList();
        var rows = new float[TopicIndex.Ids.Length * TopicWeights.RowLength];
        for (var topic = 0; topic < TopicIndex.Ids.Length; topic++)
        {
            var row = rows.AsSpan(topic * TopicWeights.RowLength, Embedder.Dimensions);
            foreach (var sample in samples.Where(s => s.Topic == topic || TopicIndex.TopOf(s.Topic) == topic))
            {
                TensorPrimitives.Add(row, sample.Vector, row);
            }

            TensorPrimitives.Multiply(row, 15 / TensorPrimitives.Norm(row), row);
        }

        return new(TopicWeights.HashOfSources(), Language.Covered.ToDictionary(language => language, _ => rows));
    }
}
