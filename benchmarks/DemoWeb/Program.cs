using MyAdChoices.DemoWeb.Benchmarks;

var built = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "myadchoices.exe" : "myadchoices");
switch (args)
{
    case ["models"]:
        await ModelComparison.RunAsync(built, ModelComparison.DefaultPages);
        return 0;
    case ["models", var text] when int.TryParse(text, out var pages) && pages > 0:
        await ModelComparison.RunAsync(built, pages);
        return 0;
    case ["soak", var text, .. var executable] when int.TryParse(text, out var minutes) && minutes > 0 && executable.Length <= 1:
        return await Soak.RunAsync(executable.FirstOrDefault(built), TimeSpan.FromMinutes(minutes));
    default:
        Console.Error.WriteLine("Usage: models [PAGES] | soak MINUTES [EXECUTABLE]");
        return 2;
}
