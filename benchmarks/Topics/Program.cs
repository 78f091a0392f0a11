using MyAdChoices.Topics.Benchmarks;

switch (args)
{
    case ["train", var weightsFile]:
        Trainer.Train().Save(weightsFile);
        return 0;
    case [var folder] when File.Exists(Path.Combine(folder, "pages.jsonl.gz")):
        return Measurement.Run(folder) ? 0 : 1;
    default:
        Console.Error.WriteLine("Give a folder with pages.jsonl.gz and hosts.jsonl.gz, or \"train src/Categorization/Data/weights.bin\".");
        return 2;
}
