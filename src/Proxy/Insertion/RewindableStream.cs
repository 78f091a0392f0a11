using System.Buffers;

namespace MyAdChoices.Proxy;

/// <summary>Remembers what is read from a body, so that it can still be sent as it came if it turns out to be no document.</summary>
internal sealed class RewindableStream(Stream body) : AsyncStream
{
    private const int MaxRememberedBytes = 1024 * 1024;

    private readonly Lock _gate = new();
    private ArrayBufferWriter<byte>? _remembered = new();
    private ReadOnlyMemory<byte> _replay;
    private IOException? _failure;

    /// <summary>How much has come from the origin.</summary>
    public long BytesRead { get; private set; }

    /// <summary>Safe to take while a read is under way.</summary>
    public ReadOnlyMemory<byte> Remembered
    {
        get
        {
            lock (_gate)
            {
                return _remembered!.WrittenMemory;
            }
        }
    }

    /// <summary>Starts again from an earlier byte. No read may be under way.</summary>
    public void Rewind(int position) => _replay = Remembered[position..];

    public void StopRemembering()
    {
        lock (_gate)
        {
            _remembered = null;
        }
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (!_replay.IsEmpty)
        {
            return Take(ref _replay, buffer);
        }

        if (_remembered is not null && BytesRead > MaxRememberedBytes)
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
        lock (_gate)
        {
            _remembered?.Write(buffer.Span[..count]);
        }

        return count;
    }
}
