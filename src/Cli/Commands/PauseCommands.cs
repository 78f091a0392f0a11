using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Dashboard.Api;
using MyAdChoices.Engine.Pausing;

namespace MyAdChoices.Cli.Commands;

internal sealed class PauseCommands : ICommandGroup
{
    private readonly Option<string?> _site = PolicyOptions.Domain<string?>("--site", "Only this site. A host or a pasted address will do.");
    private readonly Argument<string?> _duration = new("DURATION")
    {
        Description = "Such as 30m, 2h or 1h30m. Default: until you resume.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public IEnumerable<Command> Commands() =>
    [
        new Command("pause", "Stop recording, rewriting and revisiting pages, everywhere or on one site.") { _duration, _site, CommonOptions.Json }
            .WithExamples("pause 30m", "pause --site example.com", "pause")
            .Runs(PauseAsync),
        new Command("resume", "End every pause, or the pause of one site.") { _site, CommonOptions.Json }
            .WithExamples("resume", "resume --site example.com")
            .Runs(ResumeAsync),
    ];

    private async Task<int> PauseAsync(CommandContext context, CancellationToken cancellation)
    {
        double? seconds = context.Arguments.GetValue(_duration) is { } typed ? Durations.Seconds(typed) : null;
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        var request = new { site = context.Arguments.GetValue(_site), seconds };
        return context.Print(await service.CallAsync<Pause>(HttpMethod.Post, "pause", request, cancellation), pause =>
        {
            Output.Line($"Paused {Words.Of(pause)}. `myadchoices resume{(pause.Site is null ? "" : $" --site {pause.Site}")}` ends it.");
            if (service.Service is null)
            {
                Output.Line("MyAdChoices is not running. The pause holds when it starts.");
            }
        });
    }

    private async Task<int> ResumeAsync(CommandContext context, CancellationToken cancellation)
    {
        var site = context.Arguments.GetValue(_site);
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.CallAsync<Resumed>(HttpMethod.Post, "resume", new { site }, cancellation), resumed =>
        {
            Output.Line((site, resumed.Ended) switch
            {
                (null, []) => "Nothing was paused.",
                (null, _) => "Resumed everywhere.",
                (_, []) => "That site had no pause of its own.",
                (_, [var ended, ..]) => $"Ended the pause on {ended.Site}.",
            });
            if (resumed.Remaining.FirstOrDefault(pause => pause.Site is null) is { } everywhere)
            {
                Output.Line($"Still paused {Words.Of(everywhere)}. `myadchoices resume` ends every pause.");
            }
        });
    }
}
