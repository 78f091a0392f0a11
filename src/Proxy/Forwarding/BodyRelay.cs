using System.Buffers;
using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>Streams a response's body unchanged, never further ahead of the client than one buffer.</summary>
internal static class BodyRelay
{
    public const int BufferSize = 32 * 1024;

    public static async Task SendAsync(HttpResponse response, Stream body, CancellationToken ct)
    {
        if (response.StatusCode is StatusCodes.Status204NoContent or StatusCodes.Status205ResetContent or StatusCodes.Status304NotModified)
        {
            return;
        }

        var buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        try
        {
            while (true)
            {
                var read = body.ReadAsync(buffer, ct);
                if (!read.IsCompleted && !response.HasStarted)
                {
                    // The headers of an event stream must not wait for its first event.
                    await response.BodyWriter.FlushAsync(CancellationToken.None);
                }

                var count = await read;
                if (count == 0 || (await response.BodyWriter.WriteAsync(buffer.AsMemory(0, count), CancellationToken.None)).IsCompleted)
                {
                    break;
                }
            }
        }
        catch (IOException) when (!response.HasStarted && !ct.IsCancellationRequested)
        {
            throw new UpstreamException(UpstreamFailure.BadResponse, "The site's response broke off after its headers.");
        }

        // After a failure a read may still be under way, so the buffer is then left to the collector.
        ArrayPool<byte>.Shared.Return(buffer);
    }
}
