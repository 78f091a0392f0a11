namespace MyAdChoices.Categorization.Model;

/// <summary>Numbers the topics for score arrays: the top-level topics, then the sub-topics, then <see cref="None"/>.</summary>
internal static class TopicIndex
{
    private static readonly string[] Ids = [.. Taxonomy.Bundled.TopLevel.Concat(Taxonomy.Bundled.SubTopics).Select(topic => topic.Id), "none"];
    private static readonly Dictionary<string, int> ById = Ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    private static readonly int[] Tops = [.. Ids.Select(id => ById[Taxonomy.TopOf(id)])];
    private static readonly int[][] Subs =
        [.. Enumerable.Range(0, TopCount).Select(top => Enumerable.Range(TopCount, None - TopCount).Where(sub => Tops[sub] == top).ToArray())];

    public static int Count => Ids.Length;

    public static int TopCount => Taxonomy.Bundled.TopLevel.Count;

    /// <summary>Stands for words with no topic, such as "sign in" or "learn more". It competes with the top-level topics.</summary>
    public static int None => Ids.Length - 1;

    public static int Of(string id) =>
        ById.TryGetValue(id, out var index) ? index : throw new InvalidDataException($"{id} is not in taxonomy.txt. Correct the data file.");

    public static string IdOf(int topic) => Ids[topic];

    public static int TopOf(int topic) => Tops[topic];

    public static IReadOnlyList<int> SubTopicsOf(int top) => Subs[top];

    public static int? FindSubTopic(string id) => ById.TryGetValue(id, out var index) && Tops[index] != index ? index : null;
}
