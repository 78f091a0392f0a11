using System.Globalization;
using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using static Onnx.TensorProto.Types;

namespace MyAdChoices.ModelBuilder;

/// <summary>Writes the topic model as <see cref="ModelLayout"/> describes it.</summary>
internal static class ModelWriter
{
    private const int SmallestExternalTensor = 64 * 1024;

    // ONNX Runtime maps external tensors into memory, and wants them on page boundaries.
    private const int PageSize = 4096;

    public static void Write(BinaryWriter file, bool roundWeights)
    {
        var model = ModelProto.Parser.ParseFrom(PackedModel.Read("model.onnx"));
        MoveWordTable(model.Graph, file);
        if (roundWeights)
        {
            Quantizer.RoundWeights(model);
        }

        foreach (var tensor in model.Graph.Initializer.Where(tensor => tensor.RawData.Length >= SmallestExternalTensor))
        {
            MoveTensor(tensor, file);
        }

        var graphStart = Append(file, model.ToByteArray());
        var vocabularyStart = Append(file, PackedModel.Read("vocab.txt"));
        new ModelLayout(graphStart, vocabularyStart, (int)file.BaseStream.Position).Write(file);
    }

    private static void MoveWordTable(GraphProto graph, BinaryWriter file)
    {
        var table = graph.Initializer.Single(tensor => tensor.Name == ModelLayout.WordTable);
        foreach (var row in MemoryMarshal.Cast<byte, float>(table.RawData.Span).ToArray().Chunk(ModelLayout.Dimensions))
        {
            var scale = row.Max(MathF.Abs) / sbyte.MaxValue;
            file.Write(scale);
            file.Write(Array.ConvertAll(row, value => (byte)(sbyte)MathF.Round(value / scale)));
        }

        TensorShapeProto.Types.Dimension[] shape = [new() { DimParam = "rows" }, new() { DimValue = ModelLayout.Dimensions }];
        graph.Initializer.Remove(table);
        graph.Input.Add(new ValueInfoProto
        {
            Name = table.Name,
            Type = new() { TensorType = new() { ElemType = (int)DataType.Float, Shape = new() { Dim = { shape } } } },
        });
    }

    private static void MoveTensor(TensorProto tensor, BinaryWriter file)
    {
        file.Write(new byte[PageSize - (file.BaseStream.Position % PageSize)]);
        var (offset, length) = (Append(file, tensor.RawData.Span), tensor.RawData.Length);
        tensor.ExternalData.Add(new StringStringEntryProto { Key = "location", Value = ModelLayout.FileName });
        tensor.ExternalData.Add(new StringStringEntryProto { Key = "offset", Value = offset.ToString(CultureInfo.InvariantCulture) });
        tensor.ExternalData.Add(new StringStringEntryProto { Key = "length", Value = length.ToString(CultureInfo.InvariantCulture) });
        (tensor.DataLocation, tensor.RawData) = (DataLocation.External, ByteString.Empty);
    }

    /// <summary>Returns where the bytes start.</summary>
    private static int Append(BinaryWriter file, ReadOnlySpan<byte> bytes)
    {
        var start = (int)file.BaseStream.Position;
        file.Write(bytes);
        return start;
    }
}
