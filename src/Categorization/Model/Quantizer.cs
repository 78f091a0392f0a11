using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static MyAdChoices.Categorization.Model.OnnxField;
using static MyAdChoices.Categorization.Model.Protobuf;

namespace MyAdChoices.Categorization.Model;

/// <summary>Rewrites the model to multiply by its weights as 8-bit integers, which is faster than floats and a quarter of their size.</summary>
internal sealed class Quantizer(ModelFile file)
{
    // Not 127: without VNNI, x64 adds pairs of products in 16 bits, and larger weights can overflow them.
    private const float LargestWeight = 63;
    private const string RuntimeDomain = "com.microsoft";

    // Values of TensorProto.DataType.
    private const int Floats = 1;
    private const int SignedBytes = 3;

    private readonly HashSet<string> _weights = [];
    private float[] _matrix = [];

    public byte[] ReadGraph() => Join(
    [
        .. Fields(file.ReadGraph()).SelectMany(field => field.Number == ModelGraph ? Nest(ModelGraph, RewriteGraph(field.Content)) : [field.Encoded]),
        Bytes(ModelOperatorSet, [.. Text(OperatorSetDomain, RuntimeDomain), .. Number(OperatorSetVersion, 1)]),
    ]);

    private static string ScaleOf(string weights) => $"{weights}.scale";

    private static List<byte[]> Tensor(string name, int type, int[] shape, byte[] values) => Nest(
        GraphInitializer,
        [Text(TensorName, name), Number(TensorDataType, type), .. shape.Select(size => Number(TensorShape, size)), .. Nest(TensorRawData, [values])]);

    private List<byte[]> RewriteGraph(byte[] graph)
    {
        var fields = Fields(graph);
        var constants = fields.Where(field => field.Number == GraphInitializer).SelectMany(tensor => Texts(Fields(tensor.Content), TensorName)).ToHashSet();

        // The nodes go first, since they tell which of the constants are weights.
        List<byte[]> nodes = [.. fields.Where(field => field.Number == GraphNode).Select(node => RewriteNode(node, constants))];
        return [.. nodes, .. fields.Where(field => field.Number != GraphNode).SelectMany(field => field.Number == GraphInitializer ? RewriteTensor(field) : [field.Encoded])];
    }

    private byte[] RewriteNode(ProtobufField node, HashSet<string> constants)
    {
        var fields = Fields(node.Content);
        if ((Texts(fields, NodeOperator), Texts(fields, NodeInput)) is not (["MatMul"], [_, var weights]) || !constants.Contains(weights))
        {
            return node.Encoded;
        }

        _weights.Add(weights);
        var kept = fields.Where(field => field.Number != NodeOperator).SelectMany(field => field.Encoded);
        return Bytes(GraphNode, [.. kept, .. Text(NodeInput, ScaleOf(weights)), .. Text(NodeOperator, "DynamicQuantizeMatMul"), .. Text(NodeDomain, RuntimeDomain)]);
    }

    private List<byte[]> RewriteTensor(ProtobufField tensor)
    {
        var fields = Fields(tensor.Content);
        if (Texts(fields, TensorName) is not [var name] || !_weights.Contains(name))
        {
            return [tensor.Encoded];
        }

        long[] shape = [.. fields.Where(field => field.Number == TensorShape).Select(field => field.Value)];
        var place = fields.Where(field => field.Number == TensorExternalData).Select(entry => Fields(entry.Content))
            .ToDictionary(entry => Texts(entry, EntryKey)[0], entry => Texts(entry, EntryValue)[0]);
        if (shape is not [> 0 and var rows, > 0 and var columns] || place.GetValueOrDefault("length") != $"{rows * columns * sizeof(float)}")
        {
            throw new InvalidDataException($"The weights \"{name}\" are damaged.");
        }

        var (rounded, scales) = Round(long.Parse(place["offset"], CultureInfo.InvariantCulture), (int)rows, (int)columns);
        return
        [
            .. Tensor(name, SignedBytes, [(int)rows, (int)columns], rounded),
            .. Tensor(ScaleOf(name), Floats, [(int)columns], MemoryMarshal.AsBytes(scales.AsSpan()).ToArray()),
        ];
    }

    /// <summary>Each column gets its own scale, from its largest magnitude. Runs only at load, too early for the JIT's second tier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (byte[] Rounded, float[] Scales) Round(long offset, int rows, int columns)
    {
        var (rounded, scales) = (new byte[rows * columns], new float[columns]);
        _matrix = _matrix.Length < rounded.Length ? new float[rounded.Length] : _matrix;
        var matrix = _matrix.AsSpan(0, rounded.Length);
        file.ReadFloats(offset, matrix);
        for (var start = 0; start < matrix.Length; start += columns)
        {
            for (var column = 0; column < columns; column++)
            {
                scales[column] = float.MaxNative(scales[column], Math.Abs(matrix[start + column]) / LargestWeight);
            }
        }

        for (var start = 0; start < matrix.Length; start += columns)
        {
            for (var column = 0; column < columns; column++)
            {
                rounded[start + column] = (byte)float.ConvertToIntegerNative<int>(MathF.Round(matrix[start + column] / scales[column]));
            }
        }

        return (rounded, scales);
    }
}
