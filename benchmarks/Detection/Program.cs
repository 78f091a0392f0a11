using MyAdChoices.Detection.Benchmarks;

switch (args)
{
    case ["accuracy", .. var plot] when plot.Length <= 1:
        var results = Accuracy.Run();
        Array.ForEach(plot, path => File.WriteAllText(path, AccuracyPlot.ToSvg(results)));
        return Accuracy.MeetsTargets(results) ? 0 : 1;
    case ["speed"]:
        return Speed.Run() ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: accuracy [PLOT.svg] | speed");
        return 2;
}
