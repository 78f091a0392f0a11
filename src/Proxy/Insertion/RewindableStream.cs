using System.Buffers;

namespace MyAdChoices.Proxy;

/// <summary>Remembers what is read from a body, so that it can still be sent as it came if it turns out to be no document.</summary>
internal sealed class RewindableStream(Stream body) : AsyncStream
{
    private const int MaxRememberedBytes = 1024 * 1024;

    private ArrayBufferWriter<byte>? _remembered = new();
    private ReadOnlyMemory<byte> _replay;
    private IOException? _failure;
    private volatile bool _isRemembering = true;

    /// <summary>How much has come from the origin.</summary>
    public long BytesRead { get; private set; }

    /// <summary>Starts again from the first byte. No read may be under way.</summary>
    public void Rewind() => _replay = _remembered!.WrittenMemory;

    public void StopRemembering() => _isRemembering = false;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (!_replay.IsEmpty)
        {
            return Take(ref _replay, buffer);
        }

        if (_isRemembering && BytesRead > MaxRememberedBytes)
        {
            throw new InvalidDataException("The compressed body goes on without yielding anything.");
        }

        int count;
        try
        {
            // A second read of a broken body could look like its end.
            count = _failure is null ? await body.ReadAsync(buffer, cancellationToken) : throw new IOException(_failure.Message, _failure);
        }
        catch (IOException failure)
        {
            _failure = failure;
            throw;
        }

        BytesRead += count;
        _remembered = _isRemembering ? _remembered : null;
        _remembered?.Write(buffer.Span[..count]);
        return count;
    }
}
