using System.IO.Pipelines;
using System.Net.Sockets;

namespace MyAdChoices.Proxy;

/// <summary>Relays bytes both ways, unread.</summary>
internal static class Tunnel
{
    private const int ReadSize = 32 * 1024;

    /// <summary>How long the origin may stay silent once the client has stopped sending.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(30);

    /// <param name="firstByteLimit">A tunnel in which neither side has spoken by then is closed.</param>
    public static async Task RelayAsync(IDuplexPipe client, Stream origin, TimeSpan firstByteLimit, CancellationToken stopping)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        end.CancelAfter(firstByteLimit);
        var (hasSpoken, clientHasFinished) = (false, false);
        await Task.WhenAll(SendAsync(), ReceiveAsync());

        void NoteProgress()
        {
            if (!hasSpoken || clientHasFinished)
            {
                hasSpoken = true;
                end.CancelAfter(clientHasFinished ? Linger : Timeout.InfiniteTimeSpan);
            }
        }

        async Task SendAsync()
        {
            try
            {
                for (var finished = false; !finished;)
                {
                    var read = await client.Input.ReadAsync(end.Token);
                    NoteProgress();
                    foreach (var segment in read.Buffer)
                    {
                        await origin.WriteAsync(segment, end.Token);
                    }

                    client.Input.AdvanceTo(read.Buffer.End);
                    finished = read.IsCompleted;
                }

                clientHasFinished = true;
                NoteProgress();
                (origin as NetworkStream)?.Socket.Shutdown(SocketShutdown.Send);
            }
            catch (Exception failure) when (failure is IOException or SocketException or OperationCanceledException)
            {
                // An origin that has stopped listening may still have sent its reason.
                end.CancelAfter(TimeSpan.FromSeconds(1));
            }
        }

        async Task ReceiveAsync()
        {
            try
            {
                while (true)
                {
                    // An empty read waits for data without holding a buffer.
                    _ = await origin.ReadAsync(Memory<byte>.Empty, end.Token);
                    var count = await origin.ReadAsync(client.Output.GetMemory(ReadSize), end.Token);
                    client.Output.Advance(count);
                    NoteProgress();
                    if (count == 0 || (await client.Output.FlushAsync(end.Token)).IsCompleted)
                    {
                        return;
                    }
                }
            }
            finally
            {
                await end.CancelAsync();
            }
        }
    }
}
