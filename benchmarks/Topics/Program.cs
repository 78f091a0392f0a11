using MyAdChoices.Categorization.Model;
using MyAdChoices.Topics.Benchmarks;

const string Quick = "--skip-cost";
switch (args.Where(argument => argument != Quick).ToArray())
{
    case ["embed", var model, var dataFolder]:
        using (var embedder = new Embedder(Path.GetFullPath(model)))
        {
            File.WriteAllBytes(Path.Combine(dataFolder, "vectors.bin"), ExampleVectors.Make(ExampleVectors.Sources(), embedder));
            File.WriteAllBytes(Path.Combine(dataFolder, "ads", "vectors.bin"), ExampleVectors.Make(ExampleVectors.AdSources(), embedder));
        }

        return 0;
    case ["train", var dataFolder]:
        using (var embedder = new Embedder(ModelFile.DefaultPath))
        {
            File.WriteAllBytes(Path.Combine(dataFolder, "subjects", "weights.bin"), SubjectTraining.Weights(embedder));
        }

        return 0;
    case ["load"]:
        return Loading.Run() ? 0 : 1;
    case [var folder, .. var plot] when plot.Length <= 1 && Path.Combine(folder, "labelled.jsonl.gz") is var ads && File.Exists(ads):
        return await AdMeasurement.RunAsync(ads, plot.FirstOrDefault(), measuresCost: !args.Contains(Quick)) ? 0 : 1;
    case [var folder] when File.Exists(Path.Combine(folder, "pages.jsonl.gz")):
        return PageMeasurement.Run(folder) ? 0 : 1;
    default:
        Console.Error.WriteLine($"""
            Give one of:
              FOLDER [PLOT.svg] [{Quick}]        a folder with labelled.jsonl.gz; the flag skips the time and memory of OCR
              FOLDER                                 a folder with pages.jsonl.gz and hosts.jsonl.gz
              load                                   the time to load the model, and its memory
              embed MODEL src/Categorization/Data    make the examples' vectors again
              train src/Categorization/Data          learn the subjects' weights again
            """);
        return 2;
}
