using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Passes a document on, editing each policy in a meta tag. Only the head can hold one, and only an unfinished meta tag is held back.</summary>
internal sealed class MetaPolicyFilter(PolicyEditor editor, IBufferWriter<byte> output)
{
    /// <summary>After a longer tag, comment, script or style, the rest of the head passes unexamined.</summary>
    public const int MaxTokenBytes = 1024 * 1024;

    /// <summary>Likewise after this much work, since an unfinished token is examined again with each write.</summary>
    private const int MaxExaminedBytes = 64 * 1024 * 1024;

    private readonly ArrayBufferWriter<byte> _unfinished = new();
    private int _unfinishedSent;
    private int _examined;
    private int _templateDepth;
    private bool _hasStarted;
    private bool _isDone;

    /// <summary>The first call must hold the whole byte order mark, if there is one.</summary>
    public void Write(ReadOnlySpan<byte> html)
    {
        if (!_hasStarted && !html.IsEmpty)
        {
            _hasStarted = true;
            if (html.StartsWith(HtmlToken.Utf8Mark))
            {
                output.Write(HtmlToken.Utf8Mark);
                html = html[HtmlToken.Utf8Mark.Length..];
            }
        }

        if (_isDone)
        {
            output.Write(html);
            return;
        }

        var continues = _unfinished.WrittenCount > 0;
        if (continues)
        {
            _unfinished.Write(html);
            html = _unfinished.WrittenSpan;
        }

        var sent = _unfinishedSent;
        var position = EditTokens(html, ref sent);
        var rest = html[position..];
        _isDone |= rest.Length > MaxTokenBytes || (_examined += rest.Length) > MaxExaminedBytes;
        var mayBeMeta = !_isDone && HtmlToken.StartsWith("<meta"u8, rest[..Math.Min(rest.Length, 5)]);
        output.Write(html[sent..(mayBeMeta ? position : html.Length)]);
        _unfinishedSent = mayBeMeta || _isDone ? 0 : rest.Length;
        if (_isDone || position > 0 || !continues)
        {
            _unfinished.ResetWrittenCount();
            _unfinished.Write(_isDone ? [] : rest);
        }
    }

    /// <summary>Sends what is held back, at the end of the document.</summary>
    public void Complete() => output.Write(_unfinished.WrittenSpan[_unfinishedSent..]);

    /// <summary>Returns where the complete tokens end.</summary>
    private int EditTokens(ReadOnlySpan<byte> html, ref int sent)
    {
        var position = 0;
        for (HtmlToken token; !_isDone && (token = HtmlToken.Read(html[position..])).Kind != HtmlTokenKind.Incomplete; position += token.Length)
        {
            if (token.Name == "template")
            {
                _templateDepth = Math.Max(0, _templateDepth + (token.Kind == HtmlTokenKind.StartTag ? 1 : -1));
            }

            _isDone = _templateDepth == 0 && !token.BelongsInHead;
            if (token is { Kind: HtmlTokenKind.StartTag, Name: "meta" } && Edit(html.Slice(position, token.Length)) is { } edited)
            {
                output.Write(html[sent..position]);
                output.Write(edited);
                sent = position + token.Length;
            }
        }

        return position;
    }

    private byte[]? Edit(ReadOnlySpan<byte> meta)
    {
        if (!HtmlAttributes.Value(meta, "http-equiv"u8).Equals("content-security-policy", StringComparison.OrdinalIgnoreCase)
            || HtmlAttributes.Find(meta, "content"u8) is not { } content)
        {
            return null;
        }

        var policy = WebUtility.HtmlDecode(HtmlAttributes.Value(meta, "content"u8));
        var edited = editor.Admit(policy);
        var escaped = string.Concat(edited.Select(c => c is '"' or '&' or > '\xFF' ? string.Create(CultureInfo.InvariantCulture, $"&#{(int)c};") : c.ToString()));
        return edited == policy ? null : [.. meta[..content.Start], .. Encoding.Latin1.GetBytes($"\"{escaped}\""), .. meta[content.End..]];
    }
}
