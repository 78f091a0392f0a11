using MyAdChoices.Categorization.Model;
using MyAdChoices.Topics.Benchmarks;

switch (args)
{
    case ["embed", var vectorsFile]:
        using (var embedder = new Embedder(ModelFile.DefaultPath, exact: true))
        {
            File.WriteAllBytes(vectorsFile, ExampleVectors.Make(ExampleVectors.Sources(), embedder));
        }

        return 0;
    case [var folder] when File.Exists(Path.Combine(folder, "pages.jsonl.gz")):
        return Measurement.Run(folder) ? 0 : 1;
    default:
        Console.Error.WriteLine("Give a folder with pages.jsonl.gz and hosts.jsonl.gz, or \"embed src/Categorization/Data/vectors.bin\".");
        return 2;
}
