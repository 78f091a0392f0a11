using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MyAdChoices.Detection;

/// <summary>Rows of plain values in a snapshot, as they lie in memory.</summary>
internal static class Snapshots
{
    public static void WriteRows<T>(this BinaryWriter writer, ReadOnlySpan<T> rows)
        where T : unmanaged
    {
        writer.Write(rows.Length);
        writer.Write(MemoryMarshal.AsBytes(rows));
    }

    public static List<T> ReadRows<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var count = reader.ReadInt32();
        if (count < 0 || (long)count * Unsafe.SizeOf<T>() > reader.BaseStream.Length)
        {
            throw new EndOfStreamException();
        }

        var rows = new List<T>(count);
        CollectionsMarshal.SetCount(rows, count);
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(rows)));
        return rows;
    }
}
