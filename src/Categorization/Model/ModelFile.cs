using System.Globalization;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Google.Protobuf;

namespace MyAdChoices.Categorization.Model;

/// <summary>
/// Reads all-MiniLM-L6-v2 out of the assembly that NuGet ships it in, without loading that assembly. Handing ONNX Runtime the
/// whole 90 MB model would hold it in memory three times over. So the graph is copied without its large tensors, which become
/// ONNX "external data" that points back into the same file; the runtime then maps them and reads only what it needs.
/// </summary>
internal sealed class ModelFile(string path) : IDisposable
{
    // Field numbers in onnx.proto.
    private const int ModelGraph = 7;
    private const int GraphInitializer = 5;
    private const int TensorRawData = 9;
    private const int TensorExternalData = 13;
    private const int TensorDataLocation = 14;
    private const int External = 1;

    private const int SmallestExternalTensor = 64 * 1024;

    private readonly BinaryReader _file = new(File.OpenRead(path));

    public static string DefaultPath => Path.Combine(AppContext.BaseDirectory, "minilm.model");

    private long Position { get => _file.BaseStream.Position; set => _file.BaseStream.Position = value; }

    public MemoryStream ReadVocabulary() => new(_file.ReadBytes(SeekResource("vocab.txt")));

    public byte[] ReadGraph() => CopyMessage(SeekResource("model.onnx"), [ModelGraph, GraphInitializer]);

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
        using var copy = new MemoryStream();
        using var output = new CodedOutputStream(copy, bufferSize: 256);
        for (var end = Position + length; Position < end;)
        {
            var tag = (uint)_file.Read7BitEncodedInt();
            var field = WireFormat.GetTagFieldNumber(tag);
            if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.Varint)
            {
                output.WriteTag(tag);
                output.WriteInt64(_file.Read7BitEncodedInt64());
                continue;
            }

            var size = _file.Read7BitEncodedInt();
            if (WireFormat.GetTagWireType(tag) != WireFormat.WireType.LengthDelimited || size < 0 || size > end - Position)
            {
                throw new InvalidDataException($"{path} is damaged.");
            }

            if (toTensors.IsEmpty && field == TensorRawData && size >= SmallestExternalTensor)
            {
                WriteReference(output, size);
                Position += size;
                continue;
            }

            var descend = !toTensors.IsEmpty && field == toTensors[0];
            output.WriteTag(tag);
            output.WriteBytes(UnsafeByteOperations.UnsafeWrap(descend ? CopyMessage(size, toTensors[1..]) : _file.ReadBytes(size)));
        }

        output.Flush();
        return copy.ToArray();
    }

    private void WriteReference(CodedOutputStream tensor, int size)
    {
        WriteEntry("location", Path.GetFileName(path));
        WriteEntry("offset", Position.ToString(CultureInfo.InvariantCulture));
        WriteEntry("length", size.ToString(CultureInfo.InvariantCulture));
        tensor.WriteTag(TensorDataLocation, WireFormat.WireType.Varint);
        tensor.WriteEnum(External);

        void WriteEntry(string key, string value)
        {
            tensor.WriteTag(TensorExternalData, WireFormat.WireType.LengthDelimited);
            tensor.WriteLength(2 + CodedOutputStream.ComputeStringSize(key) + CodedOutputStream.ComputeStringSize(value));
            tensor.WriteTag(1, WireFormat.WireType.LengthDelimited);
            tensor.WriteString(key);
            tensor.WriteTag(2, WireFormat.WireType.LengthDelimited);
            tensor.WriteString(value);
        }
    }
}
