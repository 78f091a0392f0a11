using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Platform;
using MyAdChoices.Proxy;

namespace MyAdChoices.Cli.Setup;

internal sealed class AuthorityCommands : ICommandGroup
{
    private const string RestartBrowsers = "Restart your browsers for this to take effect.";

    public IEnumerable<Command> Commands() =>
    [
        new Command("ca", "Manage the certificate authority with which the proxy reads HTTPS.")
        {
            new Command("export", "Print the CA's certificate, without its key, as PEM.").WithExamples("ca export > myadchoices.crt").Runs(Export),
            WithUserOnly(Steps.Part("trust", "Make your browsers and the system trust the CA.",
                (_, installation) => [.. installation.PlanBrowserTrust(), .. installation.PlanSystemTrust()], needsFolder: true, RestartBrowsers))
                .WithExamples("ca trust", "ca trust --user-only"),
            WithUserOnly(Steps.Part("untrust", "Remove the CA from every store.",
                (_, installation) => installation.Trust.PlanUntrust(installation.ReadableAuthority), afterwards: RestartBrowsers, undoes: true))
                .WithExamples("ca untrust"),
            WithUserOnly(Steps.Part("renew", "Replace the CA and its key, in every store that trusts it.",
                PlanRenewal, needsFolder: true, RestartBrowsers))
                .WithExamples("ca renew"),
        },
    ];

    private static Command WithUserOnly(Command command)
    {
        command.Add(Steps.UserOnly);
        return command;
    }

    private static int Export(CommandContext context)
    {
        Console.Out.Write(CertificateAuthority.LoadOrCreate(context.Folder.CertsFolder, TimeProvider.System).CertificatePem);
        return ExitCode.Done;
    }

    // A running proxy would go on signing with the old key, which browsers are about to stop trusting.
    private static List<SetupStep> PlanRenewal(CommandContext context, Installation installation)
    {
        var running = installation.Running;
        if (running is not null && !installation.RunsAsService)
        {
            throw new SetupException($"MyAdChoices is running with the old CA (process {running.ProcessId}). Stop it, then run this again.");
        }

        List<SetupStep> renewal =
        [
            SetupStep.Pending("Make a new CA and key", () => CertificateAuthority.Renew(context.Folder.CertsFolder, TimeProvider.System)),
            .. installation.Trust.PlanReplacement(installation.ReadableAuthority, installation.ObtainAuthority),
        ];
        return running is null ? renewal : [installation.Service.PlanStop(), .. renewal, installation.Service.PlanRestart()];
    }
}
