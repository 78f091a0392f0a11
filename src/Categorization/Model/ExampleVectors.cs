using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using MyAdChoices.Categorization.Words;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// The embeddings of the English examples and keywords. A text is scored by how near it lies to each topic's examples.
/// MiniLM is an English model, and these serve the other languages as well as their own examples would.
/// A vectors.bin holds a hash of the texts, then for each text its topic (16 bits) and its vector (8 bits a dimension).
/// </summary>
internal sealed class ExampleVectors
{
    private const int KeywordsPerText = 6;

    // An example that is nearer by a cosine of 0.1 counts five times as much.
    private const float Sharpness = 16;

    // At 8 bits, as in the file: widened, they would take four times the memory.
    private readonly List<(int Topic, byte[] Vector, float Norm)> _examples = [];

    public ExampleVectors(Stream saved)
    {
        using var file = new BinaryReader(saved);
        SourceHash = file.ReadBytes(SHA256.HashSizeInBytes);
        var room = new float[Embedder.Dimensions];
        while (saved.Position < saved.Length)
        {
            var (topic, vector) = (file.ReadInt16(), file.ReadBytes(Embedder.Dimensions));
            _examples.Add((topic, vector, TensorPrimitives.Norm(Widen(vector, room))));
        }
    }

    public byte[] SourceHash { get; }

    public static ExampleVectors Load() => new(BundledData.Open("vectors.bin"));

    public static ExampleVectors LoadAds() => new(BundledData.Open("ads/vectors.bin"));

    public static IEnumerable<(string Id, string Text)> AdExamples() => BundledData.Lists("ads/examples", '|');

    public static List<(int Topic, string Text)> AdSources() => [.. AdExamples().Select(ad => (TopicIndex.Of(ad.Id), Spelling.Fold(ad.Text)))];

    /// <summary>What the file is made from: each example, and each topic's keywords a few at a time.</summary>
    public static List<(int Topic, string Text)> Sources()
    {
        var keywords =
            from keyword in Language.English.Keywords()
            group keyword.Text by keyword.Id into topic
            let texts = (topic.Count() + KeywordsPerText - 1) / KeywordsPerText
            from part in topic.Index().GroupBy(keyword => keyword.Index % texts, keyword => keyword.Item)
            select (Id: topic.Key, Text: string.Join(", ", part));
        return [.. Language.English.Examples().Concat(keywords).Select(source => (TopicIndex.Of(source.Id), Spelling.Fold(source.Text)))];
    }

    public static byte[] HashOf(List<(int Topic, string Text)> sources) => SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', sources)));

    public static byte[] Make(List<(int Topic, string Text)> sources, Embedder embedder)
    {
        using var saved = new MemoryStream();
        using var file = new BinaryWriter(saved);
        file.Write(HashOf(sources));
        foreach (var (topic, text) in sources)
        {
            var vector = embedder.Embed(text);
            var scale = sbyte.MaxValue / vector.Max(MathF.Abs);
            file.Write((short)topic);
            Array.ForEach(vector, value => file.Write((sbyte)MathF.Round(value * scale)));
        }

        return saved.ToArray();
    }

    /// <summary>The odds of each entry of <see cref="TopicIndex"/>, and the cosine to the nearest example.</summary>
    public (float[] Odds, float Nearest) Score(ReadOnlySpan<float> embedding)
    {
        var (odds, nearest, room) = (new float[TopicIndex.Count], -1f, new float[Embedder.Dimensions]);
        foreach (var (topic, vector, norm) in _examples)
        {
            var cosine = TensorPrimitives.Dot(Widen(vector, room), embedding) / norm;
            var closeness = MathF.Exp(Sharpness * cosine);
            nearest = Math.Max(nearest, cosine);
            odds[topic] += closeness;
            odds[TopicIndex.TopOf(topic)] += TopicIndex.TopOf(topic) == topic ? 0 : closeness;
        }

        return (odds, nearest);
    }

    private static float[] Widen(byte[] vector, float[] room)
    {
        TensorPrimitives.ConvertTruncating<sbyte, float>(MemoryMarshal.Cast<byte, sbyte>(vector.AsSpan()), room);
        return room;
    }
}
