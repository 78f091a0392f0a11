using System.Text;

namespace MyAdChoices.Proxy;

/// <summary>Walks the attributes of the tag at the start of some HTML.</summary>
internal ref struct HtmlAttributes
{
    private readonly ReadOnlySpan<byte> _tag;
    private int _position;
    private Range _name;
    private Range _value;

    public HtmlAttributes(ReadOnlySpan<byte> tag)
    {
        _tag = tag;
        _position = 2;
        SkipUntil(" \t\n\f\r/>"u8);
    }

    /// <summary>Where the first attribute called <paramref name="name"/> has its value, quotes included.</summary>
    public static Range? Find(ReadOnlySpan<byte> tag, ReadOnlySpan<byte> name)
    {
        for (var attributes = new HtmlAttributes(tag); attributes.MoveNext();)
        {
            if (Ascii.EqualsIgnoreCase(tag[attributes._name], name))
            {
                return attributes._value;
            }
        }

        return null;
    }

    /// <summary>The value without its quotes, one character for each byte; empty if there is none.</summary>
    public static string Value(ReadOnlySpan<byte> tag, ReadOnlySpan<byte> name) =>
        Find(tag, name) is { } range ? Encoding.Latin1.GetString(tag[range] is [(byte)'"' or (byte)'\'', .. var inner, _] ? inner : tag[range]) : "";

    /// <summary>The length of the tag; 0 if it is incomplete.</summary>
    public int SkipAll()
    {
        while (MoveNext())
        {
        }

        return _position < _tag.Length ? _position + 1 : 0;
    }

    private readonly int Current => _position < _tag.Length ? _tag[_position] : -1;

    private bool MoveNext()
    {
        SkipWhile(" \t\n\f\r/"u8);
        if (Current is -1 or '>')
        {
            return false;
        }

        var start = _position++;
        SkipUntil(" \t\n\f\r/>="u8);
        (_name, _value) = (start.._position, _position.._position);
        SkipWhile(" \t\n\f\r"u8);
        if (Current != '=')
        {
            return true;
        }

        _position++;
        SkipWhile(" \t\n\f\r"u8);
        start = _position;
        if (Current is '"' or '\'')
        {
            SkipUntil(_tag.Slice(_position++, 1));
            _position = Math.Min(_position + 1, _tag.Length);
        }
        else
        {
            SkipUntil(" \t\n\f\r>"u8);
        }

        _value = start.._position;
        return true;
    }

    private void SkipUntil(ReadOnlySpan<byte> stops) => Skip(_tag[_position..].IndexOfAny(stops));

    private void SkipWhile(ReadOnlySpan<byte> fillers) => Skip(_tag[_position..].IndexOfAnyExcept(fillers));

    private void Skip(int distance) => _position = distance < 0 ? _tag.Length : _position + distance;
}
