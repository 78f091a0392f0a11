using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using Google.Protobuf;
using static MyAdChoices.Categorization.Model.OnnxField;
using static MyAdChoices.Categorization.Model.Protobuf;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// Reads all-MiniLM-L6-v2 out of the assembly that NuGet ships it in, without loading that assembly or holding its 90 MB.
/// The graph is copied without its large tensors, which become ONNX "external data" that points back into the same file.
/// The table of word vectors, half of the model, becomes an input instead, so that only a text's own rows are ever in memory.
/// </summary>
internal sealed class ModelFile(string path) : IDisposable
{
    public const string WordTable = "embeddings.word_embeddings.weight";

    // The value of TensorProto.DataLocation.
    private const int External = 1;

    private const int SmallestExternalTensor = 64 * 1024;
    private const int WordTableSize = 30_522 * Embedder.Dimensions * sizeof(float);

    private readonly BinaryReader _file = new(File.OpenRead(path));
    private long _wordTableStart;

    public static string DefaultPath => Path.Combine(AppContext.BaseDirectory, "minilm.model");

    private long Position { get => _file.BaseStream.Position; set => _file.BaseStream.Position = value; }

    public MemoryStream ReadVocabulary() => new(_file.ReadBytes(SeekResource("vocab.txt")));

    public byte[] ReadGraph() => CopyMessage(SeekResource("model.onnx"), [ModelGraph, GraphInitializer]);

    /// <summary>Reads these tokens' rows of the word table, one after another. <see cref="ReadGraph"/> must have run.</summary>
    public void ReadWordVectors(int[] tokens, float[] vectors)
    {
        foreach (var (index, token) in tokens.Index())
        {
            ReadFloats(_wordTableStart + ((long)token * Embedder.Dimensions * sizeof(float)), vectors.AsSpan(index * Embedder.Dimensions, Embedder.Dimensions));
        }
    }

    public void ReadFloats(long offset, Span<float> values)
    {
        Position = offset;
        _file.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values));
    }

    public void Dispose() => _file.Dispose();

    /// <summary>Moves to the start of an embedded resource and returns its length.</summary>
    private int SeekResource(string name)
    {
        Position = 0;
        using var image = new PEReader(_file.BaseStream, PEStreamOptions.LeaveOpen);
        var metadata = image.GetMetadataReader();
        foreach (var resource in metadata.ManifestResources.Select(metadata.GetManifestResource))
        {
            if (metadata.GetString(resource.Name).EndsWith(name, StringComparison.Ordinal)
                && image.PEHeaders.TryGetDirectoryOffset(image.PEHeaders.CorHeader!.ResourcesDirectory, out var start))
            {
                Position = start + resource.Offset;
                return _file.ReadInt32();
            }
        }

        throw new InvalidDataException($"{path} holds no {name}.");
    }

    /// <summary>Copies a protobuf message, descending through the fields in <paramref name="toTensors"/>.</summary>
    private byte[] CopyMessage(int length, ReadOnlySpan<int> toTensors)
    {
        var copy = new List<byte>();
        for (var end = Position + length; Position < end;)
        {
            var tag = (uint)_file.Read7BitEncodedInt();
            var (field, type) = (WireFormat.GetTagFieldNumber(tag), WireFormat.GetTagWireType(tag));
            var value = _file.Read7BitEncodedInt64();
            copy.AddRange(type switch
            {
                WireFormat.WireType.Varint => Number(field, value),
                WireFormat.WireType.LengthDelimited when value >= 0 && value <= end - Position => CopyField(field, (int)value, toTensors),
                _ => throw new InvalidDataException($"{path} is damaged."),
            });
        }

        return [.. copy];
    }

    private byte[] CopyField(int field, int size, ReadOnlySpan<int> toTensors)
    {
        if (toTensors is [var next, .. var rest] && field == next)
        {
            var content = CopyMessage(size, rest);
            return rest.IsEmpty && size > WordTableSize ? WordTableAsInput() : Bytes(field, content);
        }

        if (!toTensors.IsEmpty || field != TensorRawData || size < SmallestExternalTensor)
        {
            return Bytes(field, _file.ReadBytes(size));
        }

        var start = Position;
        Position += size;
        _wordTableStart = size == WordTableSize ? start : _wordTableStart;
        return [.. Entry("location", Path.GetFileName(path)), .. Entry("offset", $"{start}"), .. Entry("length", $"{size}"), .. Number(TensorDataLocation, External)];

        static byte[] Entry(string key, string value) => Bytes(TensorExternalData, [.. Text(EntryKey, key), .. Text(EntryValue, value)]);
    }

    /// <summary>ValueInfoProto { name, type { tensor_type { elem_type: FLOAT, shape { dim: "rows", dim: 384 } } } }.</summary>
    private static byte[] WordTableAsInput()
    {
        var shape = Bytes(2, [.. Bytes(1, Text(2, "rows")), .. Bytes(1, Number(1, Embedder.Dimensions))]);
        return Bytes(GraphInput, [.. Text(1, WordTable), .. Bytes(2, Bytes(1, [.. Number(1, 1), .. shape]))]);
    }
}
