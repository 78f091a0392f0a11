using MyAdChoices.Overlays.Benchmarks;

switch (args)
{
    case ["creatives", var dataFolder, .. var rest]:
        await RecordedCreatives.MeasureAsync(dataFolder, rest.FirstOrDefault());
        return 0;
    case ["timing"]:
        await LoadTimes.MeasureAsync();
        return 0;
    default:
        await Console.Error.WriteLineAsync("Usage: dotnet run -c Release --project benchmarks/Overlays -- creatives DATA_FOLDER [SCREENSHOT_FOLDER] | timing");
        return 2;
}
