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

    /// <summary>What an import did: the rules that it added or replaced, and what became of the default.</summary>
    public static string DescribeImport(Policy imported, Policy before, Policy after, bool merged)
    {
        var added = merged ? after.Rules.Count - before.Rules.Count : after.Rules.Count;
        var rules = (merged, Known: imported.Rules.Count - added, Earlier: before.Rules.Count) switch
        {
            (true, > 0, _) when added == 0 => "No rule was added: you have them all already.",
            (true, > 0 and var known, _) => $"Imported {Rules(added)}; you already had {Rules(known)} of the file's.",
            (false, _, > 0 and var earlier) => $"Imported {Rules(added)}, in place of your {Rules(earlier)}.",
            _ => $"Imported {Rules(added)}.",
        };
        var outcome = after.Default == RuleAction.Block ? "masked" : "shown";
        return after.Default != before.Default ? $"{rules} The default changed too: an ad that no rule matches is now {outcome}."
            : after.Default != imported.Default ? $"{rules} Your default was kept: an ad that no rule matches is {outcome}."
            : rules;
    }

    private static string Rules(int count) => count == 1 ? "1 rule" : $"{count:N0} rules";
}
