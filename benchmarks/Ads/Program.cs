using MyAdChoices.Ads;
using MyAdChoices.Ads.Benchmarks;

const string DebianEasyList = "/usr/share/chromium/extensions/ublock-origin/assets/thirdparties/easylist/easylist.txt";

var paths = args.Where(argument => argument != "--misses").ToArray();
if (paths.Length is not (1 or 2))
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project benchmarks/Ads -- DATA_FOLDER [EASYLIST] [--misses]");
    return 2;
}

var folder = Directory.Exists(Path.Combine(paths[0], "ads")) ? Path.Combine(paths[0], "ads") : paths[0];
var listPath = paths.ElementAtOrDefault(1) ?? DebianEasyList;
if (new[] { Path.Combine(folder, "requests.jsonl.gz"), listPath }.FirstOrDefault(path => !File.Exists(path)) is { } missing)
{
    Console.Error.WriteLine($"{missing} does not exist. Give the data folder, and a copy of EasyList unless webext-ublock-origin-chromium is installed.");
    return 1;
}

var board = new Scoreboard(showMisses: args.Contains("--misses"));
RequestBenchmark.Run(Path.Combine(folder, "requests.jsonl.gz"), listPath, board);

var withEasyList = new AdKnowledge([AdKnowledge.StarterAdList, File.ReadAllText(listPath)], [AdKnowledge.StarterTrackerList],
    PublicSuffixList.Bundled);
foreach (var (name, knowledge) in new[] { ("starter lists", AdKnowledge.Starter), ("with EasyList", withEasyList) })
{
    LandingBenchmark.Clicks(Path.Combine(folder, "clicks.jsonl.gz"), name, knowledge, board);
    LandingBenchmark.Creatives(Path.Combine(folder, "creatives.jsonl.gz"), name, knowledge, board);
}

foreach (var path in Directory.GetFiles(Path.Combine(folder, "har"), "*.har*").Order())
{
    var recording = Recording.Read(path, withEasyList);
    Console.WriteLine(Path.GetFileName(path));
    board.Share("third-party requests attributed", recording.Attributed, recording.ThirdPartyRequests, atLeast: 0.95);
    Console.WriteLine($"  pages: {recording.Pages.Count}, ads read: {recording.Pages.Sum(page => page.Ads.Count)}");
    Console.WriteLine($"  selectors: {string.Join(' ', recording.Pages.SelectMany(page => page.Selectors).Select(selector => selector.Site).Distinct())}");
}

return board.AllMet ? 0 : 1;
