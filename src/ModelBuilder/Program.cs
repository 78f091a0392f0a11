using MyAdChoices.ModelBuilder;

if (args is not ([_] or [_, "--floats"]))
{
    Console.Error.WriteLine("Give the file to write, and --floats to leave the weights unrounded.");
    return 2;
}

// Written aside, so that a build that is stopped leaves no half of a model that looks up to date.
var unfinished = $"{args[0]}.{Environment.ProcessId}";
Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(args[0]))!);
using (var file = new BinaryWriter(File.Create(unfinished)))
{
    ModelWriter.Write(file, roundWeights: args.Length == 1);
}

File.Move(unfinished, args[0], overwrite: true);
return 0;
