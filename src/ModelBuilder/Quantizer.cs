using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using static Onnx.TensorProto.Types;

namespace MyAdChoices.ModelBuilder;

/// <summary>Rewrites the model to multiply by its weights as 8-bit integers, which is faster than floats and a quarter of their size.</summary>
internal static class Quantizer
{
    // Not 127: without VNNI, x64 adds pairs of products in 16 bits, and larger weights can overflow them.
    private const float LargestWeight = 63;
    private const string RuntimeDomain = "com.microsoft";

    public static void RoundWeights(ModelProto model)
    {
        var constants = model.Graph.Initializer.ToDictionary(tensor => tensor.Name);
        foreach (var node in model.Graph.Node.Where(node => node.OpType == "MatMul" && constants.ContainsKey(node.Input[1])))
        {
            var scales = Round(constants[node.Input[1]]);
            model.Graph.Initializer.Add(scales);
            node.Input.Add(scales.Name);
            (node.OpType, node.Domain) = ("DynamicQuantizeMatMul", RuntimeDomain);
        }

        model.OpsetImport.Add(new OperatorSetIdProto { Domain = RuntimeDomain, Version = 1 });
    }

    /// <summary>Rounds the matrix in place, and returns the scale of each column, which follows its largest magnitude.</summary>
    private static TensorProto Round(TensorProto weights)
    {
        var matrix = MemoryMarshal.Cast<byte, float>(weights.RawData.Span);
        var (rounded, scales) = (new byte[matrix.Length], new float[weights.Dims[1]]);
        for (var index = 0; index < matrix.Length; index++)
        {
            ref var scale = ref scales[index % scales.Length];
            scale = Math.Max(scale, Math.Abs(matrix[index]) / LargestWeight);
        }

        for (var index = 0; index < matrix.Length; index++)
        {
            rounded[index] = (byte)(sbyte)MathF.Round(matrix[index] / scales[index % scales.Length]);
        }

        (weights.DataType, weights.RawData) = ((int)DataType.Int8, ByteString.CopyFrom(rounded));
        return new TensorProto
        {
            Name = $"{weights.Name}.scale",
            DataType = (int)DataType.Float,
            Dims = { scales.Length },
            RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes(scales.AsSpan())),
        };
    }
}
