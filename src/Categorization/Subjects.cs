namespace MyAdChoices.Categorization;

/// <summary>Something that a person may not want to see, whatever the ad's topic: a wine tour is travel, and alcohol too.</summary>
/// <param name="Topics">The topics whose every ad has this subject. A top-level one covers its sub-topics.</param>
public sealed record Subject(string Id, string Name, IReadOnlyList<string> Topics);

/// <summary>The subjects. Histories and policies store the ids, so they never change meaning. Reading them loads no model.</summary>
public static class Subjects
{
    public static IReadOnlyList<Subject> All { get; } =
    [
        new("gambling", "Gambling", ["hobbies-interests/gambling"]),
        new("alcohol", "Alcohol", ["food-drink/wine", "food-drink/beer", "food-drink/spirits-cocktails"]),
        new("tobacco-drugs", "Tobacco & drugs", ["health-fitness/smoking-cessation", "health-fitness/substance-abuse"]),
        new("dieting", "Dieting", ["health-fitness/dieting", "health-fitness/weight-loss"]),
        new("pregnancy", "Pregnancy & babies", ["family-parenting/pregnancy", "family-parenting/babies-toddlers"]),
        new("dating", "Dating", ["society/dating", "adult/adult-dating"]),
        new("adult", "Adult content", ["adult"]),
        new("health", "Health", ["health-fitness"]),
        new("credit", "Credit & debt", ["personal-finance/credit", "personal-finance/debt-loans", "real-estate/mortgages"]),
        new("politics", "Politics", ["politics"]),
        new("religion", "Religion", ["religion"]),
        new("weapons", "Weapons", ["military/weapons"]),
        new("funerals", "Funerals", ["society/funerals"]),
    ];

    /// <summary>Finds a subject by its id, its name or one word of either ("tobacco", "babies"), in any case.</summary>
    public static Subject? Find(string idOrName)
    {
        var wanted = idOrName.Trim().Replace(" and ", " & ", StringComparison.OrdinalIgnoreCase);
        return All.FirstOrDefault(subject => subject.Name.Split(" & ").Append(subject.Id).Append(subject.Name)
            .Contains(wanted, StringComparer.OrdinalIgnoreCase));
    }

    /// <summary>The subject's name, or the id itself when there is no such subject.</summary>
    public static string NameOf(string id) => Find(id)?.Name ?? id;

    /// <summary>The ids of the subjects that every ad of this topic has.</summary>
    public static IEnumerable<string> OfTopic(string topic) =>
        All.Where(subject => subject.Topics.Any(own => Taxonomy.Covers(own, topic))).Select(subject => subject.Id);

    /// <summary>Whether an ad more likely than not has any subject. For an ad stored with a topic alone, the topic tells.</summary>
    public static bool IsSensitive(string? topic, Chances subjects) =>
        subjects.Count > 0 ? subjects.Values.First() >= 0.5 : topic is not null && OfTopic(topic).Any();
}
