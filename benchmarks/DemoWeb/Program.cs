using MyAdChoices.DemoWeb.Benchmarks;

var built = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "myadchoices.exe" : "myadchoices");
switch (args)
{
    case ["models"]:
        await ModelComparison.RunAsync(built, seed: 1);
        return 0;
    case ["models", var text] when int.TryParse(text, out var seed):
        await ModelComparison.RunAsync(built, seed);
        return 0;
    case ["soak", var text, .. var executable] when int.TryParse(text, out var minutes) && minutes > 0 && executable.Length <= 1:
        return await Soak.RunAsync(executable.FirstOrDefault(built), TimeSpan.FromMinutes(minutes));
    default:
        Console.Error.WriteLine("Usage: models [SEED] | soak MINUTES [EXECUTABLE]");
        return 2;
}
