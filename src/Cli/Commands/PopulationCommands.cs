using System.CommandLine;
using System.Net;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Engine.Sharing;
using MyAdChoices.Population;
using Serilog;

namespace MyAdChoices.Cli.Commands;

internal sealed class PopulationCommands : ICommandGroup
{
    private readonly Option<string> _listen = new("--listen")
    {
        Description = "The address to answer on, in plain HTTP. Put a web server with TLS in front of it.",
        HelpName = "ADDRESS:PORT",
        DefaultValueFactory = _ => "127.0.0.1:8472",
    };

    private readonly Option<bool> _behindProxy = new("--behind-proxy")
    {
        Description = "Take each client's address from the X-Forwarded-For header of a web server on this machine.",
    };

    private readonly Argument<string> _url = new("URL") { Description = "The server's address." };
    private readonly Option<bool> _yes = new("--yes", "-y") { Description = "Do not ask before joining." };
    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Only show what would be sent." };

    public IEnumerable<Command> Commands() =>
    [
        new Command("population", "Compare how unusual your profile is with other people's, through a server that you choose.")
        {
            new Command("join", "Show the summary of your reading that a server would get, then send it once a day.") { _url, _yes, _dryRun }
                .WithExamples("population join https://population.example", "population join https://population.example --dry-run")
                .Runs(JoinAsync),
            new Command("leave", "Stop sending, and delete your summary on the server.").WithExamples("population leave").Runs(LeaveAsync),
            new Command("serve", "Run a population server for other people to join.") { _listen, _behindProxy }
                .WithExamples("population serve --behind-proxy --data-dir /var/lib/myadchoices")
                .Runs(ServeAsync),
        },
    ];

    private static async Task<int> LeaveAsync(CommandContext context, CancellationToken cancellation)
    {
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        var before = await service.GetAsync<MembershipStatus>("population", cancellation);
        var after = await service.CallAsync<MembershipStatus>(HttpMethod.Post, "population/leave", null, cancellation);
        if (after.Problem is not null)
        {
            throw new PopulationException(after.Problem);
        }

        Output.Line(before.Server is not null ? $"You left {before.Server}, and it deleted your summary."
            : before.Problem is not null ? "The server that you left has now deleted your summary."
            : "You have not joined a population server, so nothing is being sent.");
        return ExitCode.Done;
    }

    private static Uri AddressOf(string typed)
    {
        try
        {
            var text = typed.Contains("://", StringComparison.Ordinal) ? typed : $"https://{typed}";
            return PopulationClient.CheckAddress(new Uri(text.Trim()));
        }
        catch (Exception failure) when (failure is PopulationException or UriFormatException)
        {
            throw new UsageException(failure is PopulationException ? failure.Message : $"\"{typed}\" is not a URL. Give one like https://population.example.");
        }
    }

    private static void Show(Contribution? contribution, Uri server, int minPages)
    {
        if (contribution is null)
        {
            Output.Line($"Nothing about you is sent until your history has {minPages} pages with a topic. From then on, {server} gets once a day:");
        }
        else
        {
            Output.Line($"This is exactly what {server} gets now. A fresh one replaces it once a day.");
            Output.Line();
            Output.Line(contribution.ToJson());
        }

        var shares = contribution?.Profile.Zip(Taxonomy.Bundled.TopLevel, (share, topic) => (Share: share, topic.Name))
            .Where(topic => topic.Share > 0).OrderByDescending(topic => topic.Share).Select(topic => $"{topic.Name} {topic.Share * 100:F0}%");
        Output.Line();
        Output.Line("  id          A random number, so that you can replace or delete your summary.");
        Output.Line($"  profile     How your reading divides over 32 broad topics{(shares is null ? "" : $": {string.Join(", ", shares)}")}.");
        Output.Line("  uniqueness  How unusual you look to each ad company, in bits, without their names.");
        Output.Line();
        Output.Line("No site, page or time is sent. Like any site, the server sees your IP address.");
    }

    private async Task<int> JoinAsync(CommandContext context, CancellationToken cancellation)
    {
        var server = AddressOf(context.Arguments.GetRequiredValue(_url));
        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        var preview = await service.CallAsync<PreviewAnswer>(HttpMethod.Post, "population/preview", null, cancellation);
        Show(preview.Contribution, server, preview.PagesNeeded);
        if (context.Arguments.GetValue(_dryRun))
        {
            return ExitCode.Done;
        }

        // In a script, typing the command was the consent.
        if (!context.Arguments.GetValue(_yes) && !Console.IsInputRedirected)
        {
            Console.Write("Join? [y/N] ");
            if ((await Task.Run(Console.ReadLine, cancellation).WaitAsync(cancellation))?.Trim().ToLowerInvariant() is not ("y" or "yes"))
            {
                Output.Line("Nothing was sent.");
                return ExitCode.Failed;
            }
        }

        var status = await service.CallAsync<MembershipStatus>(HttpMethod.Post, "population/join", new { server }, cancellation);
        Output.Line($"Joined. Your uniqueness is compared with {status.Reference}. `myadchoices population leave` undoes this.");
        if (preview.Contribution is not null && !status.HasSentLatest)
        {
            throw new PopulationException($"{status.Problem} Sending is tried again every hour.");
        }

        if (status.Problem is not null)
        {
            Output.Warning(status.Problem);
        }

        return ExitCode.Done;
    }

    private async Task<int> ServeAsync(CommandContext context, CancellationToken cancellation)
    {
        var typed = context.Arguments.GetRequiredValue(_listen);
        if (!IPEndPoint.TryParse(typed, out var listen) || !typed.EndsWith($":{listen.Port}", StringComparison.Ordinal))
        {
            throw new UsageException($"--listen is \"{typed}\". Give an address and a port, such as 127.0.0.1:8472.");
        }

        var options = new PopulationServerOptions(Path.Combine(context.Folder.Path, "population-server"), listen)
        {
            BehindProxy = context.Arguments.GetValue(_behindProxy),
        };
        await using var log = new LoggerConfiguration().WriteTo.Console(formatProvider: null).CreateLogger();
        await using var server = await PopulationServer.StartAsync(options, TimeProvider.System, log);
        Output.Line($"Population server: {server.Address}");
        Output.Line($"Contributors: {server.Contributors:N0}. Figures are published from {PopulationFigures.MinContributors} on. Ctrl+C stops the server.");
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }

    private sealed record PreviewAnswer(Contribution? Contribution, int PagesNeeded);
}
