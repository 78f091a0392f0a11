using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// A linear classifier over embeddings for each language, trained on the keywords and examples by benchmarks/Topics.
/// Data/weights.bin holds a hash of those texts, then for each language and topic a row of 16-bit floats: the weights and a bias.
/// </summary>
internal sealed class TopicWeights(byte[] sourceHash, Dictionary<Language, float[]> rows)
{
    public const int RowLength = Embedder.Dimensions + 1;

    public byte[] SourceHash => sourceHash;

    public static TopicWeights Load()
    {
        using var file = new BinaryReader(BundledData.Open("weights.bin"));
        return new(file.ReadBytes(SHA256.HashSizeInBytes), Language.Covered.ToDictionary(language => language, _ =>
        {
            var values = new float[TopicIndex.Ids.Length * RowLength];
            TensorPrimitives.ConvertToSingle(MemoryMarshal.Cast<byte, Half>(file.ReadBytes(values.Length * 2)), values);
            return values;
        }));
    }

    /// <summary>Changes whenever the weights need training again.</summary>
    public static byte[] HashOfSources()
    {
        var texts = Language.Covered.SelectMany(language => language.Keywords().Concat(language.Examples()));
        return SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', texts.Select(entry => $"{entry.Id}:{entry.Text}").Concat(TopicIndex.Ids))));
    }

    /// <summary>A score for each topic in <see cref="TopicIndex"/>.</summary>
    public float[] Score(Language language, ReadOnlySpan<float> embedding)
    {
        var scores = new float[TopicIndex.Ids.Length];
        for (var topic = 0; topic < scores.Length; topic++)
        {
            var row = rows[language].AsSpan(topic * RowLength, RowLength);
            scores[topic] = TensorPrimitives.Dot(row[..^1], embedding) + row[^1];
        }

        return scores;
    }

    public void Save(string path)
    {
        Half[] values = [.. Language.Covered.SelectMany(language => rows[language]).Select(value => (Half)value)];
        File.WriteAllBytes(path, [.. sourceHash, .. MemoryMarshal.AsBytes(values.AsSpan())]);
    }
}
