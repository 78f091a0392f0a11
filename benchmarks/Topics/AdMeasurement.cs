using MyAdChoices.Categorization;
using MyAdChoices.Policies;
using static MyAdChoices.Topics.Benchmarks.Figures;

namespace MyAdChoices.Topics.Benchmarks;

/// <summary>What rules catch and wrongly mask among real ads, how often the first choice is right, and how true the chances are.</summary>
internal static class AdMeasurement
{
    /// <summary>Prints the report and returns whether every target was met.</summary>
    public static async Task<bool> RunAsync(string path, string? plotFile, bool measuresCost)
    {
        using var pages = new Categorizer();
        var categorizer = new AdCategorizer(pages);
        var ads = await LabelledAd.ReadAsync(path, categorizer);
        if (pages.ModelProblem is { } problem)
        {
            Console.WriteLine(problem);
            return false;
        }

        var trials = RuleTrial.All(ads);
        List<Target> targets = [.. PrintRules(trials), .. PrintFirstChoices(ads)];
        PrintCalibration(ads, trials);
        targets.AddRange(WrittenAds.PrintSubjects(categorizer));
        WrittenAds.PrintPhrases(categorizer);
        if (plotFile is not null)
        {
            await File.WriteAllTextAsync(plotFile, TradeOffPlot.ToSvg(trials));
        }

        var isMet = Print(targets);
        return (!measuresCost || await PictureCost.PrintAsync([.. ads.Select(ad => ad.Image).OfType<byte[]>()])) && isMet;
    }

    private static List<Target> PrintRules(RuleTrial[] trials)
    {
        Console.WriteLine($"{"Masked by a block on",-28}{"targets",8}{"others",8}{"cautious",18}{"balanced",18}{"pictures, cautious",20}");
        foreach (var trial in trials)
        {
            var (cautious, balanced) = (trial.At(Strictness.Cautious), trial.At(Strictness.Balanced));
            var pictures = trial.Targets.FindAll(ad => ad.Image is not null);
            Console.WriteLine(
                $"{trial.Name,-28}{trial.Targets.Count,8}{trial.Others.Count,8}{cautious.Caught,10:F1}%{cautious.WronglyMasked,6:F1}%"
                + $"{balanced.Caught,10:F1}%{balanced.WronglyMasked,6:F1}%"
                + $"{pictures.Count(ad => ad.Meets(trial.Rule, Strictness.Cautious)),14} of {pictures.Count}");
        }

        Console.WriteLine(
            $"The product states for every subject: cautious {TradeOff.Of(Strictness.Cautious)}, balanced {TradeOff.Of(Strictness.Balanced)}");
        return
        [
            .. from trial in trials.Take(2)
               let rates = trial.At(Strictness.Cautious)
               let caught = AtLeast($"{trial.Name}, health ads", rates.Caught, 88)
               from target in new[] { caught, AtMost($"{trial.Name}, others", rates.WronglyMasked, 7) }
               select target,
        ];
    }

    private static Target[] PrintFirstChoices(List<LabelledAd> ads)
    {
        var (words, pictures) = (ads.FindAll(ad => ad.HasWords), ads.FindAll(ad => ad.Image is not null));
        Console.WriteLine($"\n{"",-28}{"ads",8}{"first",9}{"answered",10}{"right",9}");
        var rest = ads.FindAll(ad => !ad.HasWords && ad.Image is null);
        foreach (var (name, rows) in new[] { ("With words", words), ("Only a picture", pictures), ("Only an advertiser", rest) })
        {
            var answered = rows.FindAll(ad => ad.Reading.Topic is not null);
            Console.WriteLine(
                $"{name,-28}{rows.Count,8}{Share(rows, ad => ad.IsRight),8:F1}%"
                + $"{100.0 * answered.Count / rows.Count,9:F1}%{Share(answered, ad => ad.IsRight),8:F1}%");
        }

        return
        [
            AtLeast("First choice, ads with words", Share(words, ad => ad.IsRight), 85),
            AtLeast("First choice, pictures", Share(pictures, ad => ad.IsRight), 65),
        ];
    }

    private static void PrintCalibration(List<LabelledAd> ads, RuleTrial[] trials)
    {
        Calibration.Print(
            "the first choice",
            ads.Where(ad => ad.FirstChoice is not null).Select(ad => (ad.Reading.Topics.Of(ad.FirstChoice!), ad.IsRight)));
        Calibration.Print(
            "the three subjects",
            from trial in trials
            where trial.Rule.Subjects.Count == 1
            from ad in trial.Targets.Union(trial.Others)
            select (trial.ChanceOf(ad), trial.Targets.Contains(ad)));
    }
}
