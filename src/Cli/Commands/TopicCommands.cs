using System.CommandLine;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;

namespace MyAdChoices.Cli.Commands;

internal sealed class TopicCommands : ICommandGroup
{
    // Hidden, or the help would show it in the usage of each subcommand too.
    private readonly Argument<string?> _word = new("WORD") { Arity = ArgumentArity.ZeroOrOne, Hidden = true };
    private readonly Argument<string> _site = new("SITE") { Description = "A site or an advertiser. A host or a pasted address will do." };
    private readonly Argument<string> _topic = new("TOPIC") { Description = "A sub-topic's id or name.", HelpName = "TOPIC" };

    public TopicCommands() => _topic.CompletionSources.Add(_ => Taxonomy.Bundled.SubTopics.Select(topic => topic.Id));

    public IEnumerable<Command> Commands() =>
    [
        new Command("topics", "List the topics, search them by everyday words (`topics WORD`), or correct the topic of a site.")
            {
                _word,
                CommonOptions.Json,
                new Command("correct", "Set the topic of a site's pages, and of the ads that lead there.") { _site, _topic, CommonOptions.Json }
                    .WithExamples("topics correct example.com travel/trains")
                    .Runs(CorrectAsync),
                new Command("corrections", "List the topics that you have set.") { CommonOptions.Json }
                    .WithExamples("topics corrections")
                    .Runs(ListCorrectionsAsync),
                new Command("withdraw", "Withdraw a correction, so that the site's topic is read from its pages again.") { _site, CommonOptions.Json }
                    .WithExamples("topics withdraw example.com")
                    .Runs(WithdrawAsync),
            }
            .WithExamples("topics", "topics travel", "topics railway", "topics correct example.com travel/trains")
            .Runs(Search),
    ];

    private static async Task<int> ListCorrectionsAsync(CommandContext context, CancellationToken cancellation)
    {
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.GetAsync<SiteTopic[]>("corrections", cancellation), corrections =>
        {
            if (corrections.Length == 0)
            {
                Report.Note("You have corrected no topic. `myadchoices topics correct SITE TOPIC` sets one.");
                return;
            }

            Output.Table(["Site", "Topic", "Name"], corrections.Select(entry => new[] { entry.Site, entry.Topic, Words.Topic(entry.Topic) }));
        });
    }

    private int Search(CommandContext context)
    {
        var (taxonomy, word) = (Taxonomy.Bundled, context.Arguments.GetValue(_word)?.Trim() ?? "");
        if (word.StartsWith('-'))
        {
            throw new UsageException($"\"{word}\" is not an option here. See `myadchoices topics --help`.");
        }

        using var categorizer = new Categorizer();
        var found = TopicSearch.For(word, categorizer);
        return context.Print(found.Topics, topics =>
        {
            foreach (var subject in word.Length == 0 ? [] : found.Subjects)
            {
                Report.Note($"{subject.Name} is a subject, which a rule finds under any topic: policy add block --subject {subject.Id}");
            }

            if (topics.Count == 0)
            {
                var remedy = taxonomy.Suggest(word) is { } meant ? $"Did you mean {meant}?" : "A rule can use your own words: policy add block --about TEXT";
                Report.Note($"No topic fits \"{word}\". {remedy}");
                return;
            }

            Output.Table(["Id", "Name"], topics.Select(topic => new[] { topic.Id, topic.Name }));
            if (!Console.IsOutputRedirected)
            {
                Output.Line($"The part before the slash is a topic too, which covers all below it: --topic {Taxonomy.TopOf(topics[0].Id)}");
            }
        });
    }

    private async Task<int> CorrectAsync(CommandContext context, CancellationToken cancellation)
    {
        var typed = new SiteTopic(context.Arguments.GetRequiredValue(_site), context.Arguments.GetRequiredValue(_topic));
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.CallAsync<SiteTopic>(HttpMethod.Post, "corrections/set", typed, cancellation), set =>
            Output.Line($"From now on, pages and ads of {set.Site} are about {Words.Topic(set.Topic)} ({set.Topic}). Past ones keep their topic."));
    }

    private async Task<int> WithdrawAsync(CommandContext context, CancellationToken cancellation)
    {
        var site = context.Arguments.GetRequiredValue(_site);
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.CallAsync<SiteTopic>(HttpMethod.Post, "corrections/remove", new { site }, cancellation), withdrawn =>
            Output.Line($"The topic of {withdrawn.Site} is read from its pages again."));
    }
}
