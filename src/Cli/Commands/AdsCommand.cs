using System.CommandLine;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Cli.Hosting;
using MyAdChoices.Detection;
using MyAdChoices.Storage;

namespace MyAdChoices.Cli.Commands;

internal sealed class AdsCommand : ICommandGroup
{
    private const int TableRows = 50;

    // Each is named as its filter in the API.
    private readonly Option<string?>[] _filters =
    [
        PolicyOptions.Domain<string?>("--site", "Only ads shown on this site."),
        PolicyOptions.Domain<string?>("--selector", "Only ads chosen by this company."),
        PolicyOptions.Domain<string?>("--advertiser", "Only ads that lead to this site."),
        PolicyOptions.Topic<string?>("Only ads on this topic: an id or a name. A top-level topic covers its sub-topics."),
        PolicyOptions.Class<string?>("Only ads that are interest-based, retargeted, not-interest-based or undecided."),
    ];

    private readonly Option<bool?> _masked = new("--masked") { Description = "Only masked ads. `--masked false` gives the others." };
    private readonly Option<string?> _limit = PolicyOptions.Number("--limit", $"At most this many. Default: {TableRows}, or all with --json.");
    private readonly Option<bool> _why = new("--why") { Description = "Give each ad's evidence, in place of the table." };

    public IEnumerable<Command> Commands()
    {
        var ads = new Command("ads", "List the ads that you were shown, newest first, and why each reached you.");
        Array.ForEach<Option>([.. _filters, _masked, _limit, _why, CommonOptions.Json], ads.Add);
        return [ads.WithExamples("ads", "ads --class interest-based --topic travel --why", "ads --site example.com --masked --json").Runs(RunAsync)];
    }

    private static string Verdict(AdRecord ad) => ad.Class.ToName() + (ad.Masked ? ", masked" : "");

    private static string MinimaxTest(AdRecord ad) => ad.Error is not { } error ? ""
        : ad.Chance is null ? $" Chance of error: {error * 100:0.#}%."
        : $" Second opinion, by the minimax test: {ad.MinimaxClass.ToName()}, with an error of up to {error:0%}.";

    private static void PrintTable(IEnumerable<AdRecord> ads) => Output.Table(
        ["Time", "Site", "Selector", "Advertiser", "Topic", "Class", "Aimed at you"],
        ads.Select(ad => new[]
        {
            Words.Time(ad.Time), ad.Site, ad.Selector ?? Words.Unknown, ad.Advertiser ?? Words.Unknown, Words.Topic(ad.Topic), Verdict(ad),
            ad.Chance is { } chance ? $"{Math.Clamp(chance, 0.01, 0.99):0%}" : Words.Unknown,
        }));

    private static void PrintEvidence(IEnumerable<AdRecord> ads)
    {
        foreach (var ad in ads)
        {
            var about = ad.Topic is null ? "" : $" ({Words.Topic(ad.Topic)})";
            Output.Line($"{Words.Time(ad.Time)}  {ad.Advertiser ?? "An unknown advertiser"}{about} on {ad.Site}");
            Output.Line($"  {Verdict(ad)}{(ad.RuleId is null ? "" : $"; rule {ad.RuleId} applied")}{(ad.Selector is null ? "" : $"; chosen by {ad.Selector}")}");
            foreach (var ground in ad.Grounds)
            {
                Output.Line($"  {ground.Describe()}.");
            }

            Output.Line($"  {ad.Reason}{MinimaxTest(ad)}");
            PrintDisclosure(ad);
            Output.Line();
        }
    }

    private static void PrintDisclosure(AdRecord ad)
    {
        if (ad.Disclosure is { } stated)
        {
            string?[] parts =
            [
                stated.Behalf is null ? null : $"Shown for \"{stated.Behalf}\".",
                stated.Paid is null ? null : $"Paid for by \"{stated.Paid}\".",
                stated.ParametersInWords() is { } used ? $"Chosen using {used}." : null,
            ];
            Output.Line($"  The ad network's own statement, unchecked: {string.Join(' ', parts.OfType<string>())}");
        }
    }

    private async Task<int> RunAsync(CommandContext context, CancellationToken cancellation)
    {
        var arguments = context.Arguments;
        var filters = _filters.Select(option => (option.Name, Value: arguments.GetValue(option)))
            .Append((_masked.Name, Value: arguments.GetValue(_masked)?.ToString()))
            .Where(filter => filter.Value is not null)
            .Select(filter => $"{filter.Name.TrimStart('-')}={Uri.EscapeDataString(filter.Value!)}").ToList();

        // One more than the table holds shows whether there are more.
        var isCut = !context.Json && arguments.GetValue(_limit) is null;
        var limit = isCut ? $"{TableRows + 1}" : arguments.GetValue(_limit);
        var query = limit is null ? filters : [.. filters, $"limit={Uri.EscapeDataString(limit)}"];

        await using var service = await ServiceClient.ConnectAsync(context, cancellation);
        return context.Print(await service.GetAsync<AdRecord[]>($"ads?{string.Join('&', query)}", cancellation), ads =>
        {
            if (ads.Length == 0)
            {
                Report.Note(filters.Count > 0 ? "No ad matches. `myadchoices ads` lists them all."
                    : "No ads yet. `myadchoices browse` opens a browser whose ads are recorded.");
                return;
            }

            Action<IEnumerable<AdRecord>> print = arguments.GetValue(_why) ? PrintEvidence : PrintTable;
            print(isCut ? ads.Take(TableRows) : ads);
            if (isCut && ads.Length > TableRows)
            {
                Report.Note($"These are the latest {TableRows}. --limit shows more.");
            }
        });
    }
}
