using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace MyAdChoices.Categorization;

/// <summary>A chance from 0 to 1 for each of a few ids, likeliest first. Immutable, and small enough to store with every ad.</summary>
[JsonConverter(typeof(ChancesJson))]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1710", Justification = "Named for what it holds.")]
public sealed class Chances : IReadOnlyDictionary<string, double>, IEquatable<Chances>
{
    public const int MaxCount = 16;
    public const double Least = 0.005;

    private readonly KeyValuePair<string, double>[] _entries;

    /// <summary>Keeps the likeliest <see cref="MaxCount"/> of at least <see cref="Least"/>, to three decimals. Ids must differ.</summary>
    public Chances(IEnumerable<KeyValuePair<string, double>> chances)
    {
        // A history makes a hundred thousand of these at a time, each of a few entries that are in order already.
        var kept = new List<KeyValuePair<string, double>>();
        foreach (var entry in chances)
        {
            var place = kept.Count;
            while (place > 0 && kept[place - 1].Value < entry.Value)
            {
                place--;
            }

            if (entry.Value >= Least && place < MaxCount)
            {
                kept.Insert(place, entry);
            }
        }

        _entries = new KeyValuePair<string, double>[Math.Min(kept.Count, MaxCount)];
        for (var place = 0; place < _entries.Length; place++)
        {
            _entries[place] = new(kept[place].Key, Math.Round(Math.Min(kept[place].Value, 1), 3));
        }
    }

    public static Chances None { get; } = new([]);

    public string? Likeliest => _entries.Length > 0 ? _entries[0].Key : null;

    public int Count => _entries.Length;

    public IEnumerable<string> Keys => _entries.Select(entry => entry.Key);

    public IEnumerable<double> Values => _entries.Select(entry => entry.Value);

    public double this[string key] => TryGetValue(key, out var chance) ? chance : throw new KeyNotFoundException(key);

    public static Chances Certain(string id) => new([KeyValuePair.Create(id, 1.0)]);

    /// <summary>The chance of an id, or of a top-level topic with all its sub-topics. Zero when it is not listed.</summary>
    public double Of(string id)
    {
        var sum = 0.0;
        foreach (var (covered, chance) in _entries)
        {
            sum += Taxonomy.Covers(id, covered) ? chance : 0;
        }

        return Math.Min(1, sum);
    }

    public bool ContainsKey(string key) => TryGetValue(key, out _);

    public bool TryGetValue(string key, out double value)
    {
        foreach (var entry in _entries)
        {
            if (entry.Key == key)
            {
                value = entry.Value;
                return true;
            }
        }

        value = 0;
        return false;
    }

    public IEnumerator<KeyValuePair<string, double>> GetEnumerator() => _entries.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public bool Equals(Chances? other) => other is not null && _entries.SequenceEqual(other._entries);

    public override bool Equals(object? obj) => Equals(obj as Chances);

    public override int GetHashCode() => HashCode.Combine(Likeliest, Count);
}

/// <summary>As an object: <c>{"travel/trains": 0.8}</c>.</summary>
public sealed class ChancesJson : JsonConverter<Chances>
{
    public override Chances Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var chances = reader.TokenType == JsonTokenType.StartObject ? new Dictionary<string, double>() : throw new JsonException();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var id = reader.GetString()!;
            reader.Read();
            chances[id] = reader.GetDouble();
        }

        return chances.Count == 0 ? Chances.None : new Chances(chances);
    }

    public override void Write(Utf8JsonWriter writer, Chances value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var (id, chance) in value)
        {
            writer.WriteNumber(id, chance);
        }

        writer.WriteEndObject();
    }
}
