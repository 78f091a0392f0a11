using System.Runtime.CompilerServices;
using System.Text;

namespace MyAdChoices.Engine.History;

/// <summary>
/// Pairs of a name's place in a list and its pages, at 7 bits a byte. A screen adds up a million of them, so they are never made into
/// objects, and a list of names that it does not need is never read.
/// </summary>
/// <param name="numbers">The reader's own number for each name of that list.</param>
internal sealed class PagesByName(ReadOnlyMemory<byte> pairs, Lazy<int[]> numbers)
{
    public static byte[] Pack(IEnumerable<string> names, NameNumbers list) =>
        Pack(names.CountBy(name => list.Of(name)).SelectMany(count => new[] { count.Key, count.Value }));

    /// <summary>Two parts: the length of each name, and all their letters.</summary>
    public static byte[][] PackNames(NameNumbers list) =>
        [Pack(list.Names.Select(name => name.Length)), Encoding.UTF8.GetBytes(string.Concat(list.Names))];

    public static Lazy<int[]> NumberNames(ReadOnlyMemory<byte> lengths, ReadOnlyMemory<byte> letters, NameNumbers own) =>
        new(() => Number(lengths.Span, Encoding.UTF8.GetString(letters.Span), own));

    /// <summary>Makes <paramref name="pages"/> longer if there are new names.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(ref int[] pages, NameNumbers own)
    {
        var numberOfPlace = numbers.Value;
        if (pages.Length < own.Names.Count)
        {
            Array.Resize(ref pages, own.Names.Count * 3 / 2);
        }

        for (var rest = pairs.Span; !rest.IsEmpty;)
        {
            pages[numberOfPlace[Next(ref rest)]] += Next(ref rest);
        }
    }

    private static byte[] Pack(IEnumerable<int> values)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        values.ToList().ForEach(writer.Write7BitEncodedInt);
        return bytes.ToArray();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Number(ReadOnlySpan<byte> lengths, string letters, NameNumbers own)
    {
        var numbers = new int[lengths.Length];
        for (var (place, start) = (0, 0); !lengths.IsEmpty; place++)
        {
            numbers[place] = own.Of(letters.AsSpan(start..(start += Next(ref lengths))));
        }

        return numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Next(ref ReadOnlySpan<byte> bytes)
    {
        var (value, length) = (0, 0);
        do
        {
            value |= (bytes[length] & 0x7F) << (7 * length);
        }
        while (bytes[length++] >= 0x80);

        bytes = bytes[length..];
        return value;
    }
}
