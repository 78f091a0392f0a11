namespace MyAdChoices.Detection;

/// <summary>Numbers the sub-topics and the top-level topics, so that a profile is an array.</summary>
internal sealed class TopicIndex
{
    public const short None = -1;

    private readonly Dictionary<string, short> _numbers = [];
    private readonly string[] _ids;
    private readonly int[] _parents;
    private readonly int[] _familySizes;

    public TopicIndex(IReadOnlyList<string> subTopicIds)
    {
        ArgumentOutOfRangeException.ThrowIfZero(subTopicIds.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(subTopicIds.Count, short.MaxValue);
        _ids = [.. subTopicIds];
        var parentIds = subTopicIds.Select(id => id.Split('/')[0]).ToArray();
        TopLevelIds = [.. parentIds.Distinct()];
        _parents = [.. parentIds.Select(id => Array.IndexOf(TopLevelIds, id))];
        _familySizes = new int[TopLevelIds.Length];
        for (short topic = 0; topic < subTopicIds.Count; topic++)
        {
            _numbers.Add(subTopicIds[topic], topic);
            _familySizes[_parents[topic]]++;
        }
    }

    public int Count => _parents.Length;

    public string[] TopLevelIds { get; }

    /// <summary><see cref="None"/> for null, and for an id that a later version stored.</summary>
    public short NumberOf(string? id) => id is null ? None : _numbers.GetValueOrDefault(id, None);

    public string IdOf(int topic) => _ids[topic];

    public int ParentOf(int topic) => _parents[topic];

    /// <summary>How many sub-topics share this one's top-level topic, itself included.</summary>
    public int FamilySizeOf(int topic) => _familySizes[_parents[topic]];

    public double[] SumByParent(double[] values)
    {
        var sums = new double[TopLevelIds.Length];
        for (var topic = 0; topic < values.Length; topic++)
        {
            sums[_parents[topic]] += values[topic];
        }

        return sums;
    }
}
