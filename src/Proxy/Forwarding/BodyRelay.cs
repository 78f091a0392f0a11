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

        var output = response.BodyWriter;
        var buffer = ArrayPool<byte>.Shared.Rent(BufferSize);
        try
        {
            // What has already arrived goes out in one write, and nothing, not even the headers, waits for what has not.
            for (var unflushed = 0; ;)
            {
                var read = body.ReadAsync(buffer, ct);
                if (!read.IsCompleted || unflushed >= BufferSize)
                {
                    unflushed = 0;
                    await output.FlushAsync(CancellationToken.None);
                }

                var count = await read;
                if (count == 0)
                {
                    break;
                }

                if (!response.HasStarted)
                {
                    await response.StartAsync(ct);
                }

                output.Write(buffer.AsSpan(0, count));
                unflushed += count;
            }
        }
        catch (IOException)
        {
            await output.FlushAsync(CancellationToken.None);
            throw;
        }

        // Over HTTP/2 the rest goes out together with the end of the stream. With no body that is the headers, which is how gRPC
        // tells an error. Over HTTP/1 Kestrel could leave the rest unsent.
        if (!HttpProtocol.IsHttp2(response.HttpContext.Request.Protocol))
        {
            await output.FlushAsync(CancellationToken.None);
        }

        // After a failure a read may still be under way, so the buffer is then left to the collector.
        ArrayPool<byte>.Shared.Return(buffer);
    }
}
