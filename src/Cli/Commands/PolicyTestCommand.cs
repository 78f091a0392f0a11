using System.CommandLine;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;
using MyAdChoices.Policies.Json;

namespace MyAdChoices.Cli.Commands;

/// <summary><c>policy test</c>: what the policy would do with an imagined ad.</summary>
internal static class PolicyTestCommand
{
    public static Command Create()
    {
        var topic = PolicyOptions.Topic<string?>("The ad's topic, by id or name.");
        var subjects = PolicyOptions.Subject("A subject that it has, beside any that its topic implies.");
        var text = new Option<string?>("--text", "--about")
        {
            Description = "Its words, which are read as a real ad's are.",
            HelpName = "TEXT",
            Arity = ArgumentArity.ExactlyOne,
        };
        var adClass = PolicyOptions.Class<string?>("Its class. Default: undecided.");
        var selector = PolicyOptions.Domain<string?>("--selector", "The company that chose it.");
        var advertiser = PolicyOptions.Domain<string?>("--advertiser", "The site that it leads to.");
        var site = PolicyOptions.Domain<string?>("--site", "The site that carries it.");
        var bits = PolicyOptions.Number("--bits", "How unique the selector's picture of you is, in bits.");
        var percentile = PolicyOptions.Number("--percentile", "The same as a percentile.");
        var command = new Command("test", "Say whether an ad would be masked, and by which rule. What you leave out is unknown.")
        {
            topic, subjects, text, adClass, selector, advertiser, site, bits, percentile, CommonOptions.Json,
        };
        return command
            .WithExamples(
                "policy test --text \"Wine tours in Tuscany\"",
                "policy test --topic travel/trains --class interest-based",
                "policy test --topic health-fitness --percentile 40 --json")
            .Runs(context =>
            {
                var given = context.Arguments;
                string? Domain(Option<string?> option) => given.GetValue(option) is { } domain ? RuleValues.Site(domain) : null;
                var ad = PolicyOptions.AsUsage(() => new AdTraits(
                    given.GetValue(topic) is { } topicText ? PolicyReport.Values.Topic(topicText) : null,
                    given.GetValue(adClass) is { } classText ? RuleValues.Class(classText) : AdClass.Undecided,
                    Domain(selector), Domain(advertiser), Domain(site),
                    given.GetValue(bits) is { } bitsText ? RuleValues.Bits(bitsText) : null,
                    given.GetValue(percentile) is { } percentileText ? RuleValues.Percentile(percentileText) : null));
                var stated = PolicyOptions.AsUsage(() => Array.ConvertAll(given.GetValue(subjects) ?? [], RuleValues.Subject));
                Print(Decide(context, ad, stated, given.GetValue(text)), context.Json);
                return ExitCode.Done;
            });
    }

    /// <summary>A stated topic or subject is certain. The words tell the rest.</summary>
    private static Decision Decide(CommandContext context, AdTraits ad, string[] subjects, string? words)
    {
        var policy = PolicyCommands.InForce(context);
        using var model = new Categorizer();
        var categorizer = new AdCategorizer(model);
        SourceReading[] sources = words is null ? [] : [categorizer.OfWords(ad.Advertiser, words)];
        var phrases = words is null ? [] : categorizer.PhrasesOf(policy.Phrases);
        var reading = AdCategorizer.Combine(sources, phrases, words);

        var certain = subjects.Select(subject => KeyValuePair.Create(subject, 1.0));
        var traits = (ad.Topic is null ? ad.With(reading) : ad) with
        {
            SubjectChances = new(certain.Concat(reading.Subjects).DistinctBy(subject => subject.Key)),
            AboutChances = reading.About,
        };
        return policy.Decide(traits, context.Settings.Strictness);
    }

    private static void Print(Decision decision, bool asJson)
    {
        if (asJson)
        {
            Output.Json(new
            {
                decision.Masked,
                Action = decision.Masked ? RuleAction.Block : RuleAction.Allow,
                Rule = decision.Rule is null ? null : PolicyJson.ToJson(decision.Rule, Taxonomy.Bundled.NameOf),
                decision.Grounds,
            });
            return;
        }

        var cause = decision.Rule is null ? "the default: no rule matches." : $"rule {PolicyCommands.Describe(decision.Rule)}";
        Output.Line($"{(decision.Masked ? "Masked" : "Shown")}, by {cause}");
        foreach (var ground in decision.Grounds.Where(ground => ground.Chance < 1))
        {
            Output.Line($"  {ground.Describe()}.");
        }
    }
}
