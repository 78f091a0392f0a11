using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>Writes records as bytes. A number takes 7 bits a byte, and a name is its place in the block's list of names.</summary>
internal sealed class RowWriter(int expectedLength = 256)
{
    private readonly ArrayBufferWriter<byte> _bytes = new(expectedLength + 10);
    private readonly Dictionary<string, int> _places = [];

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public IEnumerable<string> Names => _places.Keys;

    public void Number(long number)
    {
        var span = _bytes.GetSpan(10);
        var (length, rest) = (0, (ulong)number);
        for (; rest >= 0x80; rest >>= 7)
        {
            span[length++] = (byte)(rest | 0x80);
        }

        span[length++] = (byte)rest;
        _bytes.Advance(length);
    }

    public void Real(double? value)
    {
        Number(value is null ? 0 : 1);
        if (value is { } real)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(_bytes.GetSpan(sizeof(double)), real);
            _bytes.Advance(sizeof(double));
        }
    }

    public void Name(string? name)
    {
        var place = 0;
        if (name is not null && !_places.TryGetValue(name, out place))
        {
            _places.TryAdd(name = NamePool.Storable(name), _places.Count + 1);
            place = _places[name];
        }

        Number(place);
    }

    public void Bytes(ReadOnlySpan<byte> bytes)
    {
        Number(bytes.Length);
        _bytes.Write(bytes);
    }

    public void Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));
}

/// <summary>Reads what <see cref="RowWriter"/> wrote. On other bytes it throws, which counts as damage.</summary>
/// <remarks>A start unpacks a whole history, so the hot members skip the runtime's slow, profiling tier.</remarks>
internal struct RowReader(ReadOnlyMemory<byte> bytes, string[] names)
{
    private readonly ArraySegment<byte> _bytes = MemoryMarshal.TryGetArray(bytes, out var segment) ? segment : bytes.ToArray();
    private int _at;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Number()
    {
        var first = _bytes[_at++];
        return first < 0x80 ? first : LongNumber(first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Count() => checked((int)Number());

    public double? Real() => Number() == 0 ? null : BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)).Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public string? OptionalName() => Count() is > 0 and var place ? names[place - 1] : null;

    public string Name() => OptionalName() ?? throw new InvalidDataException("A record lacks a field.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string[] Names()
    {
        var found = Count() is > 0 and var count ? new string[count] : [];
        for (var index = 0; index < found.Length; index++)
        {
            found[index] = Name();
        }

        return found;
    }

    public ReadOnlyMemory<byte> Bytes() => Take(Count());

    public string Text() => Encoding.UTF8.GetString(Bytes().Span);

    private ReadOnlyMemory<byte> Take(int length) => _bytes[_at..(_at += length)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long LongNumber(byte first)
    {
        for (var (number, shift) = (first & 0x7FUL, 7); ; shift += 7)
        {
            var next = _bytes[_at++];
            number |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return (long)number;
            }
        }
    }
}
