using MyAdChoices.Categorization.Model;
using MyAdChoices.Topics.Benchmarks;

switch (args)
{
    case ["embed", var model, var dataFolder]:
        using (var embedder = new Embedder(Path.GetFullPath(model)))
        {
            File.WriteAllBytes(Path.Combine(dataFolder, "vectors.bin"), ExampleVectors.Make(ExampleVectors.Sources(), embedder));
        }

        return 0;
    case ["load"]:
        return Loading.Run() ? 0 : 1;
    case [var folder] when File.Exists(Path.Combine(folder, "pages.jsonl.gz")):
        return Measurement.Run(folder) ? 0 : 1;
    default:
        Console.Error.WriteLine("Give a folder with pages.jsonl.gz and hosts.jsonl.gz; or load; or embed MODEL src/Categorization/Data.");
        return 2;
}
