using MyAdChoices.Categorization;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Policies;
using MyAdChoices.Storage;

namespace MyAdChoices.Engine.Reports;

/// <summary>The policy beside what it does not know itself: the taxonomy, and whether a population server was joined.</summary>
public static class PolicyReport
{
    public static RuleValues Values { get; } = new(topic => Taxonomy.Bundled.Find(topic)?.Id, topic => Taxonomy.Bundled.Suggest(topic));

    /// <summary>Needs no running service.</summary>
    public static IReadOnlyList<PolicyWarning> Warnings(Policy policy, DataFolder folder) =>
        policy.Warnings(hasPopulationServer: policy.UsesUniqueness && new MembershipFile(folder.Path).Read().Joined is not null);
}
