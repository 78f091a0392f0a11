using System.Collections.Frozen;
using MyAdChoices.Categorization;

namespace MyAdChoices.Engine.Reports;

/// <summary>The topics that screens mark: the five sensitive top-level ones, and each that implies a subject, such as pregnancy.</summary>
public static class SensitiveTopics
{
    internal static readonly FrozenSet<string> OfSubjects = Subjects.All.SelectMany(subject => subject.Topics).ToFrozenSet();

    public static bool Has(string topic) => Taxonomy.IsSensitive(topic) || OfSubjects.Contains(topic);
}
