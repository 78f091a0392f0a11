namespace MyAdChoices.Storage.History;

/// <summary>A database file that only its owner can read, and that reports every lack of room as an <see cref="IOException"/>.</summary>
internal class DatabaseStream(string path) : FileStream(path, OwnerOnly.ReadWrite(FileShare.Read))
{
    /// <summary>A checkpoint empties the log after this call, so by then the pages must be on the disk.</summary>
    public override void Flush() => Flush(flushToDisk: true);

    public override void Write(byte[] buffer, int offset, int count) => Grow(() => base.Write(buffer, offset, count));

    public override void SetLength(long value) => Grow(() => base.SetLength(value));

    private static void Grow(Action write)
    {
        try
        {
            write();
        }
        catch (ArgumentOutOfRangeException failure)
        {
            // This is how .NET reports EFBIG, and it would be taken for damage.
            throw new IOException("The file has reached the largest size allowed.", failure);
        }
    }
}

/// <summary>LiteDB checkpoints and repairs as it opens and closes a file. Here that is lost on purpose.</summary>
internal sealed class ReadOnlyStream(string path) : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0)
{
    public override void Flush(bool flushToDisk)
    {
    }

    public override void Write(byte[] buffer, int offset, int count) => Position += count;

    public override void SetLength(long value)
    {
    }
}
