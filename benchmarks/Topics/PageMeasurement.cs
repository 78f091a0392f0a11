using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Text;
using System.Text.Json;
using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using static MyAdChoices.Topics.Benchmarks.Figures;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>Accuracy and speed on labelled pages and hosts, through the calls that "inspect page" makes.</summary>
internal static class PageMeasurement
{
    /// <summary>Prints the report and returns whether every target was met.</summary>
    public static bool Run(string folder)
    {
        var clock = Stopwatch.StartNew();
        using var categorizer = new Categorizer();
        var created = clock.Elapsed;
        categorizer.WarmUp();
        Console.WriteLine($"Created in {created.TotalMilliseconds:F0} ms; model loaded and first answer after {clock.ElapsedMilliseconds} ms");
        if (categorizer.ModelProblem is { } problem)
        {
            Console.WriteLine(problem);
            return false;
        }

        var pages = Read(categorizer, Path.Combine(folder, "pages.jsonl.gz"));
        var hosts = Read(categorizer, Path.Combine(folder, "hosts.jsonl.gz"));
        using var process = Process.GetCurrentProcess();
        Console.WriteLine($"Resident memory of this process: {process.WorkingSet64 >> 20} MB, at most {process.PeakWorkingSet64 >> 20} MB");

        Console.WriteLine($"\n{"",-28}{"rows",6}{"first",9}{"in three",10}{"answered",10}{"right",9}");
        foreach (var language in pages.GroupBy(page => page.Row.Lang).OrderBy(group => group.Key))
        {
            PrintAccuracy(language.Key!, [.. language]);
            foreach (var source in language.GroupBy(page => page.Row.Source).OrderBy(group => group.Key))
            {
                PrintAccuracy($"  {source.Key}", [.. source]);
            }
        }

        PrintAccuracy("all pages", pages);
        PrintAccuracy("hosts", hosts);
        PrintAsHtml(categorizer, pages);
        PrintAsLandings(categorizer, pages);
        PrintStraySubjects(categorizer, pages);
        PrintSensitive(pages);
        PrintConfusions(pages);
        return PrintTargets(pages);
    }

    private static List<Outcome> Read(Categorizer categorizer, string path)
    {
        using var lines = new StreamReader(new GZipStream(File.OpenRead(path), CompressionMode.Decompress));
        var outcomes = new List<Outcome>();
        while (lines.ReadLine() is { } line)
        {
            var row = JsonSerializer.Deserialize<Row>(line, JsonSerializerOptions.Web)!;
            var start = Stopwatch.GetTimestamp();
            var reading = categorizer.OfText(row.Host is null ? row.Url ?? "" : $"https://{row.Host}/", row.Title, row.Text);
            outcomes.Add(new(row, reading, Stopwatch.GetElapsedTime(start).TotalMilliseconds));
        }

        return outcomes;
    }

    private static void PrintAccuracy(string name, List<Outcome> rows) => Console.WriteLine(
        $"{name,-28}{rows.Count,6}{Share(rows, row => row.RightWithin(1)),8:F1}%{Share(rows, row => row.RightWithin(3)),9:F1}%"
        + $"{Share(rows, row => row.Answered),9:F1}%{RightWhenAnswered(rows),8:F1}%");

    /// <summary>The rows hold no markup, so a sample is wrapped in 100 KB of menus, script and a cookie banner.</summary>
    private static void PrintAsHtml(Categorizer categorizer, List<Outcome> pages)
    {
        var menu = string.Concat(Enumerable.Repeat("<li class='item'><a href='/golf'><span>Golf and cruises</span></a></li>", 500));
        var furniture = $"<script>{new string(';', 65_000)}</script><nav><ul>{menu}</ul></nav><div id='cookies'>We use cookies.</div>";
        var asText = pages.Where(page => page.IsLong).Where((_, index) => index % 5 == 0).ToList();
        categorizer.ClearCache();
        var asHtml = asText.ConvertAll(page =>
        {
            var html = Encoding.UTF8.GetBytes(
                $"<title>{WebUtility.HtmlEncode(page.Row.Title)}</title>{furniture}<div>{WebUtility.HtmlEncode(page.Row.Text)}</div>");
            var start = Stopwatch.GetTimestamp();
            var reading = categorizer.OfHtml(page.Row.Url ?? "", html, "text/html");
            return new Outcome(page.Row, reading, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        });
        var same = asText.Zip(asHtml).Count(pair => pair.First.Reading.Topic == pair.Second.Reading.Topic);
        Console.WriteLine($"\nAs 100 KB of HTML: {same} of {asText.Count} long pages get the same topic, in a median of {Median(asHtml):F1} ms");
    }

    /// <summary>No labelled landing pages are public, so every third page stands in for one.</summary>
    private static void PrintAsLandings(Categorizer categorizer, List<Outcome> pages) => Calibration.Print(
        "a landing's topic",
        from row in pages.Where((_, index) => index % 3 == 0).Select(page => page.Row)
        let html = Encoding.UTF8.GetBytes($"<title>{WebUtility.HtmlEncode(row.Title)}</title><div>{WebUtility.HtmlEncode(row.Text)}</div>")
        let topics = new AdCategorizer(categorizer).OfLanding(row.Url ?? "", html, "text/html").Topics
        where topics.Count > 0
        let first = Taxonomy.TopOf(topics.Likeliest!)
        select (topics.Of(first), row.Accept.Contains(first)));

    /// <summary>
    /// The labelled ads are all English, so titles on harmless topics stand in for ads in the other languages.
    /// Some do name a subject, as a headline on football in a pandemic does, so this is an upper bound.
    /// </summary>
    private static void PrintStraySubjects(Categorizer categorizer, List<Outcome> pages)
    {
        string[] harmless = ["automotive", "fashion", "home", "technology-computing", "travel", "sports", "pets"];
        Console.WriteLine($"\n{"Harmless titles, as ads",-28}{"rows",6}  with any subject, cautious");
        foreach (var language in pages.Select(page => page.Row).Where(row => row.Accept.All(harmless.Contains)).GroupBy(row => row.Lang))
        {
            var titles = language.Select(row => row.Title is { Length: > 0 } ? row.Title : row.Text ?? "").ToList();
            var share = Share(titles, title => new AdCategorizer(categorizer).OfWords(null, title).Subjects.Values.Any(chance => chance >= Thresholds.Cautious));
            Console.WriteLine($"{language.Key,-28}{titles.Count,6}{share,8:F1}%");
        }
    }

    private static void PrintSensitive(List<Outcome> pages)
    {
        Console.WriteLine($"\n{"Recall, all languages",-28}{"rows",6}{"first",9}{"in three",10}{"as answer",10}");
        foreach (var topic in Taxonomy.Bundled.TopLevel.Select(topic => topic.Id).Where(Taxonomy.IsSensitive))
        {
            // The first accepted topic is the row's main one.
            var rows = pages.FindAll(page => page.Row.Accept[0] == topic);
            Console.WriteLine(
                $"{topic,-28}{rows.Count,6}{Share(rows, row => row.First == topic),8:F1}%{Share(rows, row => row.Tops.Contains(topic)),9:F1}%"
                + $"{Share(rows, row => row.Answered && row.First == topic),9:F1}%");
        }
    }

    private static void PrintConfusions(List<Outcome> pages)
    {
        Console.WriteLine("\nCommonest confusions");
        var confusions = pages.Where(page => !page.RightWithin(1)).CountBy(page => $"{page.Row.Accept[0]} read as {page.First ?? "nothing"}");
        foreach (var (confusion, count) in confusions.OrderByDescending(entry => entry.Value).Take(12))
        {
            Console.WriteLine($"{count,6}  {confusion}");
        }
    }

    private static bool PrintTargets(List<Outcome> pages)
    {
        var english = In("en");
        var (median, longMedian) = (Median(pages), Median(pages.FindAll(page => page.IsLong)));
        Target[] targets =
        [
            AtLeast("English, first choice", Share(english, row => row.RightWithin(1)), 72),
            AtLeast("English, within three", Share(english, row => row.RightWithin(3)), 90),
            AtLeast("English, answered", Share(english, row => row.Answered), 70),
            AtLeast("English, right when answered", RightWhenAnswered(english), 80),
            AtLeast("French, first choice", Share(In("fr"), row => row.RightWithin(1)), 60),
            AtLeast("Spanish, first choice", Share(In("es"), row => row.RightWithin(1)), 60),
            AtLeast("Italian, first choice", Share(In("it"), row => row.RightWithin(1)), 45),
            new($"Median time: {median:F1} ms a page, {longMedian:F1} ms for 1,000 characters or more (at most 30)", median <= 30),
        ];
        Console.WriteLine($"\nMisread rate: {1 - (RightWhenAnswered(pages) / 100):F3} (Categorizer.MisreadRate is {Categorizer.MisreadRate})");
        return Print(targets);

        List<Outcome> In(string language) => pages.FindAll(page => page.Row.Lang == language);
    }

    private static double Median(List<Outcome> rows) => rows.Select(row => row.Milliseconds).Order().ElementAtOrDefault(rows.Count / 2);

    private static double RightWhenAnswered(List<Outcome> rows) => Share(rows.FindAll(row => row.Answered), row => row.RightWithin(1));

    private sealed record Row(string? Url, string? Host, string? Title, string? Text, string? Lang, string? Source, string[] Accept);

    private sealed record Outcome(Row Row, TopicReading Reading, double Milliseconds)
    {
        public bool IsLong => Row.Text?.Length >= 1000;

        public bool Answered => Reading.Topic is not null;

        public IEnumerable<string> Tops => Reading.Candidates.Select(Taxonomy.TopOf);

        public string? First => Tops.FirstOrDefault();

        public bool RightWithin(int count) => Tops.Take(count).Any(Row.Accept.Contains);
    }
}
