using System.Numerics.Tensors;
using System.Text.Json;
using System.Text.Json.Serialization;
using MyAdChoices.Categorization.Model;

namespace MyAdChoices.Categorization;

/// <summary>
/// What a text means, kept so that a rule in the person's own words can be tried on it later without the model.
/// Only the meaning is stored: the embedding at two bits a dimension, which moves a cosine by about 0.02.
/// </summary>
[JsonConverter(typeof(GistJson))]
public sealed class Gist : IEquatable<Gist>
{
    internal const int Size = Embedder.Dimensions / PerByte;

    private const int PerByte = 4;

    // The four levels, and the step between the inner and the outer ones, that lose least of a normal distribution.
    private const float OuterFrom = 0.9816f;
    private static readonly float[] Levels = [0.4528f, 1.510f, -0.4528f, -1.510f];

    internal Gist(byte[] meaning, string text = "") => (Meaning, Text) = (meaning, text);

    /// <summary>Empty when the model could not load, or the text is not in English.</summary>
    internal byte[] Meaning { get; }

    /// <summary>The folded text. It lives in memory only, so it is empty in a gist that was stored.</summary>
    internal string Text { get; }

    public bool Equals(Gist? other) => other is not null && Meaning.AsSpan().SequenceEqual(other.Meaning);

    public override bool Equals(object? obj) => Equals(obj as Gist);

    public override int GetHashCode() => Meaning.Length == 0 ? 0 : BitConverter.ToInt32(Meaning);

    internal static Gist Of(float[]? embedding, string text)
    {
        var meaning = new byte[embedding is null ? 0 : Size];
        foreach (var (index, value) in (embedding ?? []).Index())
        {
            var isOuter = MathF.Abs(value) * MathF.Sqrt(Embedder.Dimensions) >= OuterFrom;
            meaning[index / PerByte] |= (byte)(((value < 0 ? 2 : 0) | (isOuter ? 1 : 0)) << (index % PerByte * 2));
        }

        return new(meaning, text);
    }

    internal float CosineTo(float[]? embedding)
    {
        if (embedding is null || Meaning.Length == 0)
        {
            return 0;
        }

        Span<float> own = stackalloc float[Embedder.Dimensions];
        for (var index = 0; index < own.Length; index++)
        {
            own[index] = Levels[(Meaning[index / PerByte] >> (index % PerByte * 2)) & 3];
        }

        return TensorPrimitives.CosineSimilarity(own, embedding);
    }
}

/// <summary>As a base64 string.</summary>
public sealed class GistJson : JsonConverter<Gist>
{
    public override Gist Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(reader.TryGetBytesFromBase64(out var meaning) && meaning.Length == Gist.Size ? meaning : []);

    public override void Write(Utf8JsonWriter writer, Gist value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(value.Meaning);
}
