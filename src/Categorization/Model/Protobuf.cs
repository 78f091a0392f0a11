using System.Text;
using Google.Protobuf;

namespace MyAdChoices.Categorization.Model;

/// <summary>Reads and writes single protobuf fields. ONNX Runtime has no classes for editing a model.</summary>
internal static class Protobuf
{
    public static byte[] Text(int field, string text) => Bytes(field, Encoding.UTF8.GetBytes(text));

    public static byte[] Bytes(int field, byte[] content) => [.. Start(field, WireFormat.WireType.LengthDelimited, content.Length), .. content];

    public static byte[] Number(int field, long value) => Start(field, WireFormat.WireType.Varint, value);

    /// <summary>As <see cref="Bytes"/>, but in pieces, so that large content is copied only once: by <see cref="Join"/>.</summary>
    public static List<byte[]> Nest(int field, List<byte[]> pieces) =>
        [Start(field, WireFormat.WireType.LengthDelimited, pieces.Sum(piece => piece.Length)), .. pieces];

    public static byte[] Join(List<byte[]> pieces)
    {
        var whole = new byte[pieces.Sum(piece => piece.Length)];
        using var output = new MemoryStream(whole);
        pieces.ForEach(piece => output.Write(piece));
        return whole;
    }

    public static List<ProtobufField> Fields(byte[] message)
    {
        using var input = new CodedInputStream(message);
        var fields = new List<ProtobufField>();
        while (!input.IsAtEnd)
        {
            var (start, tag) = ((int)input.Position, input.ReadTag());
            var (value, content) = WireFormat.GetTagWireType(tag) switch
            {
                WireFormat.WireType.Varint => (input.ReadInt64(), []),
                WireFormat.WireType.LengthDelimited => (0L, input.ReadBytes().ToByteArray()),
                var type => throw new InvalidDataException($"The model has a field of the unexpected type {type}."),
            };
            fields.Add(new(WireFormat.GetTagFieldNumber(tag), value, content, message[start..(int)input.Position]));
        }

        return fields;
    }

    public static string[] Texts(List<ProtobufField> fields, int number) =>
        [.. fields.Where(field => field.Number == number).Select(field => Encoding.UTF8.GetString(field.Content))];

    /// <summary>A field's tag, then its value or its length.</summary>
    private static byte[] Start(int field, WireFormat.WireType type, long value)
    {
        var bytes = new byte[CodedOutputStream.ComputeTagSize(field) + CodedOutputStream.ComputeInt64Size(value)];
        using var output = new CodedOutputStream(bytes);
        output.WriteTag(field, type);
        output.WriteInt64(value);
        return bytes;
    }
}

/// <param name="Number">The field's number in its message.</param>
/// <param name="Value">The value, if it is a number.</param>
/// <param name="Content">The bytes, if it is a string or a nested message.</param>
/// <param name="Encoded">The whole field, with its tag.</param>
internal sealed record ProtobufField(int Number, long Value, byte[] Content, byte[] Encoded);
