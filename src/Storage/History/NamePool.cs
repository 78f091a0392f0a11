using System.Text;

namespace MyAdChoices.Storage.History;

/// <summary>Lets equal names share one string across blocks. Not thread-safe.</summary>
internal sealed class NamePool
{
    public const int MaxNameLength = 255;
    private const int MaxPooled = 50_000;

    private HashSet<string> _names = [];

    /// <summary>Cuts a text to its limit and mends half surrogates, which UTF-8 cannot hold.</summary>
    public static string Storable(string text, int maxLength = MaxNameLength)
    {
        text = text.Length > maxLength ? text[..maxLength] : text;
        return text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)) : text;
    }

    public string Share(string name)
    {
        if (_names.TryGetValue(name, out var shared))
        {
            return shared;
        }

        if (_names.Count == MaxPooled)
        {
            // Common names come straight back, at the price of one more copy each.
            Clear();
        }

        _names.Add(name);
        return name;
    }

    public void Clear() => _names = [];
}
