using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;
using MyAdChoices.Policies.Json;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Commands;

/// <summary>These work on the policy's file, whether or not the service runs: it looks at the file before each verdict.</summary>
internal sealed class PolicyCommands : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("policy", "Choose which ads are masked.") { Add(), List(), Remove(), Default(), PolicyTestCommand.Create(), Export(), Import() },
    ];

    /// <summary>For commands that only read: a broken file is warned of, and the last good policy is given.</summary>
    internal static Policy InForce(CommandContext context)
    {
        var file = Open(context);
        if (file.Problem is { } problem)
        {
            Output.Warning($"{problem} The last good policy stays in force.");
        }

        return file.Current;
    }

    internal static string Describe(Rule rule) => $"{rule.Id}: {rule.Describe(Taxonomy.Bundled.NameOf)}";

    private static Command Add()
    {
        var action = PolicyOptions.Action("What to do with the ads that meet every condition. A block beats an allow.");
        var options = new PolicyOptions();
        var command = new Command("add", "Add a rule. Repeat an option to mean any of its values.") { action, CommonOptions.Json };
        options.AddTo(command);
        return command
            .WithExamples(
                "policy add block --subject gambling --subject alcohol",
                "policy add block --about \"hair loss\"",
                "policy add block --topic health-fitness --class interest-based",
                "policy add block --class retargeted",
                "policy add allow --topic trains --topic \"Theme parks\"",
                "policy add block --selector doubleclick.net --min-bits 1.5")
            .Runs(context =>
            {
                var rule = PolicyOptions.AsUsage(() => options.Draft(context.Arguments.GetRequiredValue(action), context.Arguments).ToRule(PolicyReport.Values));
                var isNew = false;
                var policy = Open(context).Update(current =>
                {
                    isNew = current.FindSame(rule) is null;
                    return current.Add(rule);
                });
                var added = policy.FindSame(rule)!;
                var line = $"{(isNew ? "Added" : "You already have")} rule {Describe(added)}";
                return Report(context, policy, PolicyJson.ToJson(added, Taxonomy.Bundled.NameOf), line);
            });
    }

    private static Command List() =>
        new Command("list", "Show the rules and the default.") { CommonOptions.Json }
            .WithExamples("policy list", "policy list --json")
            .Runs(context =>
            {
                var policy = InForce(context);
                if (!context.Json && policy.Rules.Count > 0)
                {
                    Output.Table(["Id", "Rule"], policy.Rules.Select(rule => new[] { rule.Id, rule.Describe(Taxonomy.Bundled.NameOf) }));
                }

                return Report(context, policy, policy.Rules.Count == 0 ? $"There are no rules. {DescribeDefault(policy)}" : DescribeDefault(policy));
            });

    private static Command Remove()
    {
        var ids = new Argument<string[]>("ID") { Description = "As `policy list` shows it.", Arity = ArgumentArity.OneOrMore };
        return new Command("remove", "Remove rules.") { ids, CommonOptions.Json }
            .WithExamples("policy remove 3f9a1c")
            .Runs(context =>
            {
                var wanted = context.Arguments.GetRequiredValue(ids).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
                var before = Policy.Empty;
                var policy = Open(context).Update(current => wanted.Aggregate(before = current, (rest, id) => rest.Remove(id)));
                return Report(context, policy, [.. wanted.Select(id => $"Removed rule {Describe(before.Find(id)!)}")]);
            });
    }

    private static Command Default()
    {
        var action = PolicyOptions.Action("What to do with an ad that no rule matches.");
        return new Command("default", "Allow or block the ads that no rule matches.") { action, CommonOptions.Json }
            .WithExamples("policy default block", "policy default allow")
            .Runs(context =>
            {
                var chosen = PolicyOptions.AsUsage(() => RuleValues.Action(context.Arguments.GetRequiredValue(action)));
                var policy = Open(context).Update(current => current.WithDefault(chosen));
                return Report(context, policy, DescribeDefault(policy));
            });
    }

    private static Command Export()
    {
        var file = new Argument<string?>("FILE") { Description = "Where to write it. Default: standard output.", Arity = ArgumentArity.ZeroOrOne };
        return new Command("export", "Print the policy as JSON, or write it to a file.") { file, CommonOptions.Json }
            .WithExamples("policy export > my-policy.json")
            .Runs(context =>
            {
                var text = PolicyJson.Write(InForce(context));
                if (ExportFile.Named(context.Arguments.GetValue(file), context.Folder.Path, "policy export") is { } target)
                {
                    target.Save(Encoding.UTF8.GetBytes(text));
                }
                else
                {
                    Console.Out.Write(text);
                }

                return ExitCode.Done;
            });
    }

    private static Command Import()
    {
        var file = new Argument<string>("FILE") { Description = "A policy as `policy export` writes it; - for standard input." };
        var merge = new Option<bool>("--merge") { Description = "Add its rules to yours, and keep your default." };
        return new Command("import", "Replace the policy with a file's, whole or not at all.") { file, merge, CommonOptions.Json }
            .WithExamples("policy import my-policy.json", "policy import --merge from-a-friend.json")
            .Runs(context =>
            {
                var imported = Read(context.Arguments.GetRequiredValue(file));
                var (own, merges) = (Open(context), context.Arguments.GetValue(merge));
                var before = own.Current;
                var policy = merges ? own.Update(current => (before = current).Merge(imported)) : own.Replace(imported);
                var done = PolicyReport.DescribeImport(imported, before, policy, merges);
                return Report(context, policy, done, $"The policy now has {Words.Count(policy.Rules.Count, "rule")}.", DescribeDefault(policy));
            });
    }

    internal static Policy Read(string path)
    {
        if (path != "-" && !File.Exists(path))
        {
            throw new FileNotFoundException($"There is no file {path}. Check the name; your policy is unchanged.");
        }

        using var content = path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        return PolicyFile.Import(content, path == "-" ? "Standard input" : path, PolicyReport.Values);
    }

    private static PolicyFile Open(CommandContext context) =>
        new(context.Folder.PolicyFile, topic => Taxonomy.Bundled.Find(topic)?.Id, Serilog.Core.Logger.None);

    private static string DescribeDefault(Policy policy) =>
        $"Default: {RuleValues.NameOf(policy.Default)}. An ad that no rule matches is {(policy.Default == RuleAction.Block ? "masked" : "shown")}.";

    private static int Report(CommandContext context, Policy policy, params string[] lines) =>
        Report(context, policy, PolicyJson.ToJson(policy, Taxonomy.Bundled.NameOf), lines);

    private static int Report(CommandContext context, Policy policy, JsonObject json, params string[] lines)
    {
        if (context.Json)
        {
            Output.Json(json);
        }
        else
        {
            Array.ForEach(lines, Output.Line);
        }

        foreach (var warning in PolicyReport.Warnings(policy, context.Folder))
        {
            Output.Warning(warning.Message);
        }

        return ExitCode.Done;
    }
}
