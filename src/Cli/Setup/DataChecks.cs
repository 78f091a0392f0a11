using MyAdChoices.Categorization;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Platform;
using MyAdChoices.Proxy;
using MyAdChoices.Storage;
using Serilog.Core;

namespace MyAdChoices.Cli.Setup;

/// <summary>What <c>doctor</c> asks of the data folder. It repairs nothing.</summary>
internal sealed class DataChecks(DataFolder folder, Settings settings)
{
    private const long Megabyte = 1024 * 1024;
    private const long LowDiskBytes = 200 * Megabyte;
    private const int OldListDays = 14;
    private const int RenewalNoticeDays = 60;

    public Finding Authority() => Reading("CA", check => CertificateAuthority.Find(folder.CertsFolder)?.Certificate switch
    {
        null => new(check, Health.Ok, "will be made at the first start"),
        { NotBefore: var start } when start > DateTime.Now =>
            new(check, Health.Problem, $"not valid until {start:yyyy-MM-dd}", "Correct the clock, or if it is right, run `myadchoices ca renew`."),
        { NotAfter: var end } when end < DateTime.Now => new(check, Health.Problem, $"expired on {end:yyyy-MM-dd}", "Run `myadchoices ca renew`."),
        { NotAfter: var end } when end < DateTime.Now.AddDays(RenewalNoticeDays) =>
            new(check, Health.Warning, $"expires on {end:yyyy-MM-dd}", "Run `myadchoices ca renew`."),
        { NotAfter: var end } => new(check, Health.Ok, $"valid until {end:yyyy-MM-dd}"),
    });

    public Finding Tunnels() => Reading("Tunnel list", check =>
        new TunnelList(folder.Path, TimeProvider.System, Logger.None).Problem is { } problem
            ? new(check, Health.Problem, "tunnels.txt cannot be read", problem)
            : new(check, Health.Ok, "in force"));

    public Finding Lists() => Reading("Lists", check =>
    {
        using var unused = new SocketsHttpHandler();
        var lists = new ListStore(folder.ListsFolder, settings.ListFiles, unused, TimeProvider.System, Logger.None).Status;
        if (lists.FirstOrDefault(list => settings.ListFiles.Contains(list.Source) && list.Skipped >= list.Rules) is { } useless)
        {
            return new(check, useless.Rules == 0 ? Health.Problem : Health.Warning,
                $"{useless.Source} gives {useless.Rules:N0} rules, and {useless.Skipped:N0} of its lines are not understood",
                "Name an Adblock Plus list, a hosts file or a list of names in Lists:Files, or remove that setting.");
        }

        // A list can stand still for weeks, so it is the newest that shows whether updates arrive.
        var days = (DateTimeOffset.UtcNow - lists.Max(list => list.Updated))?.Days;
        var remedy = settings.ListFiles.Count > 0 ? "Refresh the files in the setting Lists:Files." : "Run `myadchoices lists update`.";
        return days is null ? new(check, Health.Warning, "only the starter lists, which know fewer ads", remedy)
            : days > OldListDays ? new(check, Health.Warning, $"{days} days old", remedy)
            : new(check, Health.Ok,
                $"{lists.Sum(list => list.Rules):N0} rules, updated {(days == 0 ? "today" : days == 1 ? "yesterday" : $"{days} days ago")}");
    });

    public Finding Policy() => Reading("Policy", check =>
        new PolicyFile(folder.PolicyFile, topic => Taxonomy.Bundled.Find(topic)?.Id, Logger.None) is var file && file.Problem is { } problem
            ? new(check, Health.Problem, "the file is not in force", problem)
            : new(check, Health.Ok, file.Current.Rules.Count == 1 ? "1 rule" : $"{file.Current.Rules.Count} rules"));

    public Finding History() => Reading("Database", check =>
    {
        var health = HistoryHealth.Of(folder.HistoryFile);
        return health.NewerFormat is { } refusal ? new(check, Health.Problem, "from a newer release", refusal)
            : health.Bytes is not null && (health.FormatVersion is null || !ReadsWhole())
                ? new(check, Health.Problem, $"{folder.HistoryFile} is damaged or cannot be read",
                    "Start MyAdChoices: it sets a damaged file aside and begins anew.")
            : health.SetAside is [.., var latest]
                ? new(check, Health.Warning, $"a damaged file was set aside as {latest}", "Delete it when you no longer want it.")
            : new(check, Health.Ok, health.Bytes is { } bytes ? $"format {health.FormatVersion}, {(double)bytes / Megabyte:0.0} MB" : "empty");
    });

    public Finding Disk() => Reading("Disk", check => new DriveInfo(folder.Path).AvailableFreeSpace switch
    {
        < Megabyte => new(check, Health.Problem, "full, so new history and rules cannot be saved", $"Free some space for {folder.Path}."),
        < LowDiskBytes and var free => new(check, Health.Warning, $"only {free / Megabyte} MB free", $"Free some space for {folder.Path}."),
        var free => new(check, Health.Ok, $"{free / Megabyte:N0} MB free for {folder.Path}"),
    });

    private static Finding Reading(string check, Func<string, Finding> examine)
    {
        try
        {
            return examine(check);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException or ArgumentException)
        {
            return new(check, Health.Problem, "cannot be read", failure.Message);
        }
    }

    /// <summary>A running service has read the file itself, and sets it aside if it is damaged.</summary>
    private bool ReadsWhole()
    {
        using var held = ServiceAddress.TryLock(folder);
        return held is null || HistoryHealth.ReadsWhole(folder.HistoryFile);
    }
}
