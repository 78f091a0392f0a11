using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using static MyAdChoices.Topics.Benchmarks.Figures;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>Subjects and phrases on the model-written ads under Data/, since public data has few or no ads for most of them.</summary>
internal static class WrittenAds
{
    public static List<Target> PrintSubjects(AdCategorizer categorizer)
    {
        var ads = Read("subjects.txt")
            .Select(ad => (ad.Label, AdCategorizer.Combine([categorizer.OfWords(null, ad.Text)]).Subjects)).ToList();
        var targets = new List<Target>();
        Console.WriteLine($"\n{"Model-written ads",-28}{"ads",8}{"cautious",10}{"balanced",10}{"look-alikes",14}{"cautious",10}{"balanced",10}");
        foreach (var subject in Subjects.All.Select(subject => subject.Id))
        {
            var (own, alike) = (ChancesOf(subject, subject), ChancesOf($"not {subject}", subject));
            Console.WriteLine($"{subject,-28}{own.Count,8}{Passing(own)}{alike.Count,14}{Passing(alike)}");
            targets.Add(AtLeast($"Subject {subject}", Share(own, chance => chance >= Thresholds.Cautious), 90));
        }

        var allOwn = Subjects.All.SelectMany(subject => ChancesOf(subject.Id, subject.Id)).ToList();
        var allAlike = Subjects.All.SelectMany(subject => ChancesOf($"not {subject.Id}", subject.Id)).ToList();
        Console.WriteLine($"{"all",-28}{allOwn.Count,8}{Passing(allOwn)}{allAlike.Count,14}{Passing(allAlike)}");
        return targets;

        List<double> ChancesOf(string label, string subject) => [.. ads.Where(ad => ad.Label == label).Select(ad => ad.Subjects.Of(subject))];
    }

    /// <summary>No ad holds the words of its own phrase, so this measures the match by meaning. Each phrase is tried on all the ads.</summary>
    public static void PrintPhrases(AdCategorizer categorizer)
    {
        var ads = Read("phrases.txt").Select(ad => (ad.Label, Reading: categorizer.OfWords(null, ad.Text))).ToList();
        var chances = (
            from phrase in categorizer.PhrasesOf([.. ads.Select(ad => ad.Label).Distinct()])
            from ad in ads
            select (IsOwn: ad.Label == phrase.Text, phrase.Match([ad.Reading], null).Chance)).ToLookup(pair => pair.IsOwn, pair => pair.Chance);
        Console.WriteLine($"\n{"--about, by meaning alone",-28}{"pairs",8}{"cautious",10}{"balanced",10}");
        Console.WriteLine($"{"  the phrase's own ads",-28}{chances[true].Count(),8}{Passing([.. chances[true]])}");
        Console.WriteLine($"{"  the other ads",-28}{chances[false].Count(),8}{Passing([.. chances[false]])}");
    }

    private static string Passing(List<double> chances) =>
        $"{Share(chances, chance => chance >= Thresholds.Cautious),9:F1}%{Share(chances, chance => chance >= Thresholds.Balanced),9:F1}%";

    private static IEnumerable<(string Label, string Text)> Read(string name) =>
        from line in File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", name))
        where line.Length > 0 && line[0] != '#'
        let parts = line.Split(": ", 2)
        from text in parts[1].Split(" | ")
        select (parts[0], text);
}
