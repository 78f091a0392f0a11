namespace MyAdChoices.Categorization.Model;

/// <summary>Numbers the topics for score arrays: the top-level topics first, then the sub-topics.</summary>
internal static class TopicIndex
{
    public static readonly string[] Ids = [.. Taxonomy.Bundled.TopLevel.Concat(Taxonomy.Bundled.SubTopics).Select(topic => topic.Id)];
    public static readonly int TopCount = Taxonomy.Bundled.TopLevel.Count;

    private static readonly Dictionary<string, int> ById = Ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
    private static readonly int[] Tops = [.. Ids.Select(id => ById[Taxonomy.TopOf(id)])];

    public static int Of(string id) =>
        ById.TryGetValue(id, out var index) ? index : throw new InvalidDataException($"{id} is not in taxonomy.txt. Correct the data file.");

    public static int TopOf(int topic) => Tops[topic];

    public static IEnumerable<int> SubTopicsOf(int top) => Enumerable.Range(TopCount, Ids.Length - TopCount).Where(sub => Tops[sub] == top);
}
