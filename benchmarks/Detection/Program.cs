using System.Globalization;
using MyAdChoices.Detection.Benchmarks;

switch (args)
{
    case ["accuracy", .. var plot] when plot.Length <= 1:
        var results = Accuracy.Run();
        Array.ForEach(plot, path => File.WriteAllText(path, AccuracyPlot.ToSvg(results)));
        return Accuracy.MeetsTargets(results) ? 0 : 1;
    case ["badges", var people, var firstSeed, .. var plot] when plot.Length <= 1:
        var economies = Badges.Run(int.Parse(people, CultureInfo.InvariantCulture), int.Parse(firstSeed, CultureInfo.InvariantCulture));
        Array.ForEach(plot, path => File.WriteAllText(path, CalibrationPlot.ToSvg(economies)));
        return Badges.MeetsTargets(economies[0]) ? 0 : 1;
    case ["speed"]:
        return Speed.Run() ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: badges PEOPLE FIRST_SEED [PLOT.svg] | accuracy [PLOT.svg] | speed");
        return 2;
}
