namespace MyAdChoices.Categorization.Model;

/// <summary>Field numbers in onnx.proto, each named for its message and its field.</summary>
internal static class OnnxField
{
    public const int ModelGraph = 7;
    public const int ModelOperatorSet = 8;
    public const int OperatorSetDomain = 1;
    public const int OperatorSetVersion = 2;
    public const int GraphNode = 1;
    public const int GraphInitializer = 5;
    public const int GraphInput = 11;
    public const int NodeInput = 1;
    public const int NodeOperator = 4;
    public const int NodeDomain = 7;
    public const int TensorShape = 1;
    public const int TensorDataType = 2;
    public const int TensorName = 8;
    public const int TensorRawData = 9;
    public const int TensorExternalData = 13;
    public const int TensorDataLocation = 14;
    public const int EntryKey = 1;
    public const int EntryValue = 2;
}
