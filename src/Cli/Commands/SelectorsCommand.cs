using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;

namespace MyAdChoices.Cli.Commands;

internal sealed class SelectorsCommand : ICommandGroup
{
    public IEnumerable<Command> Commands() =>
    [
        new Command("selectors", "List the companies that choose your ads, and what they make of you.") { CommonOptions.Json }
            .WithExamples("selectors", "selectors --json")
            .Runs(async (context, cancellation) =>
            {
                await using var service = await ServiceClient.ConnectAsync(context, cancellation);
                return context.Print(await service.GetAsync<ListedSelector[]>("selectors", cancellation), Print);
            }),
    ];

    private static void Print(ListedSelector[] selectors)
    {
        if (selectors.Length == 0)
        {
            Report.Note("No selectors yet. One appears with the first ad that it chooses for you: try `myadchoices browse`.");
            return;
        }

        Output.Table(
            ["Selector", "Owner", "Aimed at you", "Interest-based", "Retargeted", "Not interest-based", "Undecided", "Uniqueness", "Learning"],
            selectors.Select(row => new[]
            {
                row.Selector, row.Owner ?? Words.Unknown,
                row.Targeting is { } aimed ? $"{aimed.Share:0%} ({aimed.Least * 100:0}-{aimed.Most:0%})" : Words.Unknown,
                $"{row.InterestBased}", $"{row.Retargeted}", $"{row.NotInterestBased}", $"{row.Undecided}",
                row.Uniqueness is { } unique ? $"{unique.Bits:0.0} bits{(unique.Percentile is { } rank ? $", percentile {rank:0}" : "")}" : Words.Unknown,
                Words.Of(row.Progress),
            }));
        foreach (var row in selectors.Where(row => row.Targeting?.Interests.Count > 0).DistinctBy(row => row.Owner ?? row.Selector))
        {
            Report.Note($"{row.Owner ?? row.Selector} seems to use your interest in: {string.Join(", ", row.Targeting!.Interests.Select(used => used.Name))}.");
        }

        if (selectors.Select(row => row.Uniqueness).FirstOrDefault(uniqueness => uniqueness is not null) is { } known)
        {
            Report.Note($"Uniqueness is how unusual a selector's picture of you is, compared with {known.Reference}.");
        }
    }
}
