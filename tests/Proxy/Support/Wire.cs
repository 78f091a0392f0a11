using System.Globalization;
using System.Text;

namespace MyAdChoices.Proxy.Tests;

/// <summary>An HTTP/1 message as it was on the wire, one character for each byte.</summary>
internal sealed record Message(string Head, string Body = "")
{
    public int Status => int.Parse(Head.Split(' ')[1], CultureInfo.InvariantCulture);

    public string Target => Head.Split(' ')[1];

    public IEnumerable<string> Names => Lines.Select(line => line.Split(':')[0]);

    private IEnumerable<string> Lines => Head.Split("\r\n", StringSplitOptions.RemoveEmptyEntries).Skip(1);

    public string this[string name] => All(name).SingleOrDefault();

    public string[] All(string name) =>
        [.. Lines.Where(line => line.StartsWith($"{name}:", StringComparison.OrdinalIgnoreCase)).Select(line => line[(name.Length + 1)..].Trim(' '))];
}

/// <summary>HTTP/1 without a library that would tidy it.</summary>
internal static class Wire
{
    /// <summary>Only stops a hang.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(60);

    public static string Text(byte[] bytes) => Encoding.Latin1.GetString(bytes);

    public static byte[] Bytes(string text) => Encoding.Latin1.GetBytes(text);

    public static string Response(string body, string headers = "Content-Type: text/html\r\n", string status = "200 OK") =>
        $"HTTP/1.1 {status}\r\n{headers}Content-Length: {body.Length}\r\n\r\n{body}";

    public static string Chunk(string text) => $"{text.Length:x}\r\n{text}\r\n";

    public static Task SendAsync(this Stream stream, string text) => stream.WriteAsync(Bytes(text)).AsTask();

    public static async Task<Message> ExchangeAsync(this Stream stream, string request)
    {
        await stream.SendAsync(request);
        var head = await stream.ReadHeadAsync();
        return head.Status == 304 ? head : await stream.ReadBodyAsync(head);
    }

    public static async Task<Message> ReadHeadAsync(this Stream stream) => new(await stream.ReadUntilAsync("\r\n\r\n"));

    public static async Task<Message> ReadBodyAsync(this Stream stream, Message head)
    {
        if (head["Transfer-Encoding"] != "chunked")
        {
            return head with { Body = await stream.ReadTextAsync(int.Parse(head["Content-Length"] ?? "0", CultureInfo.InvariantCulture)) };
        }

        var body = new StringBuilder();
        while (Convert.ToInt32((await stream.ReadUntilAsync("\r\n")).Trim(), 16) is > 0 and var size)
        {
            body.Append((await stream.ReadTextAsync(size + 2))[..size]);
        }

        await stream.ReadUntilAsync("\r\n");
        return head with { Body = body.ToString() };
    }

    public static async Task<string> ReadUntilAsync(this Stream stream, string end)
    {
        using var limit = new CancellationTokenSource(Limit);
        var (text, next) = (new StringBuilder(), new byte[1]);
        while (text.Length < end.Length || text[^1] != end[^1] || text.ToString(text.Length - end.Length, end.Length) != end)
        {
            await stream.ReadExactlyAsync(next, limit.Token);
            text.Append((char)next[0]);
        }

        return text.ToString();
    }

    /// <summary>Everything until the other side closes or resets the connection.</summary>
    public static async Task<string> ReadToCloseAsync(this Stream stream)
    {
        using var rest = new MemoryStream();
        try
        {
            await stream.CopyToAsync(rest).WaitAsync(Limit);
        }
        catch (IOException)
        {
            // A reset.
        }

        return Text(rest.ToArray());
    }

    private static async Task<string> ReadTextAsync(this Stream stream, int length)
    {
        var bytes = new byte[length];
        await stream.ReadExactlyAsync(bytes).AsTask().WaitAsync(Limit);
        return Text(bytes);
    }
}
