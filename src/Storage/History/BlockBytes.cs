namespace MyAdChoices.Storage.History;

/// <summary>One block as the file stores it. Its bytes are in memory until the file has them, and may then be let go.</summary>
/// <param name="readFromFile">Gives no bytes when the file has lost them.</param>
internal sealed class BlockBytes(string collection, long number, byte[] bytes, Func<BlockBytes, byte[]> readFromFile)
{
    private volatile byte[]? _held = bytes;

    public string Collection => collection;

    public long Number => number;

    /// <summary>Null while only the file has them. Only the holder of the file changes that.</summary>
    public byte[]? Held => _held;

    /// <summary>The file was damaged or deleted while only it had them.</summary>
    public bool IsLost => _held is [];

    /// <summary>Empty when they are lost.</summary>
    /// <exception cref="IOException">The file cannot be read just now.</exception>
    public byte[] Read() => _held ?? readFromFile(this);

    public void Hold() => _held = Read();

    /// <param name="found">Null when they are lost.</param>
    public void Hold(byte[]? found) => _held ??= found ?? [];

    public void LetGo() => _held = null;
}
