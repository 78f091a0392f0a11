using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Hosting;

internal sealed class RunCommand : ICommandGroup
{
    private static readonly TimeSpan AnnouncementLimit = TimeSpan.FromSeconds(3);

    public IEnumerable<Command> Commands() =>
    [
        new Command("run", "Run the proxy and the dashboard in the foreground.")
            .WithExamples("run", "run --set Proxy:Port=9470 --set Dashboard:Port=9471")
            .Runs(RunAsync),
    ];

    // The host speaks to systemd or to the Windows service manager when one of them started the process.
    private static async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSystemd().AddWindowsService(options => options.ServiceName = "MyAdChoices");
        builder.Services.Configure<ConsoleLifetimeOptions>(options => options.SuppressStatusMessages = true);
        builder.Services.AddHostedService(_ => new HostedService(context));
        await builder.Build().RunAsync(cancellation);
        return ExitCode.Done;
    }

    private sealed class HostedService(CommandContext context) : IHostedService
    {
        private RunningService? _service;
        private Task _announcing = Task.CompletedTask;

        public async Task StartAsync(CancellationToken cancellationToken)
        {
            _service = await RunningService.StartAsync(context.Folder, context.Settings, cancellationToken);
            Output.Line($"Proxy:     127.0.0.1:{_service.Address.ProxyPort}");
            Output.Line($"Dashboard: http://127.0.0.1:{_service.Address.DashboardPort}/  (`myadchoices dashboard` signs you in)");
            Output.Line("`myadchoices browse` opens a browser that uses the proxy. Ctrl+C stops it.");
            var dashboardPort = _service.Address.DashboardPort;
            _announcing = Task.Run(() => Setup.Installation.AnnounceStart(context, dashboardPort), CancellationToken.None);
        }

        public async Task StopAsync(CancellationToken cancellationToken)
        {
            if (Interlocked.Exchange(ref _service, null) is { } service)
            {
                await service.DisposeAsync();
                await _announcing.WaitAsync(AnnouncementLimit, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
