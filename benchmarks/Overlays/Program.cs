using MyAdChoices.Overlays.Benchmarks;

switch (args)
{
    case ["creatives", var dataFolder, .. var rest]:
        await RecordedCreatives.MeasureAsync(dataFolder, rest.FirstOrDefault());
        return 0;
    case ["cost", .. var rest]:
        return await PageCost.MeasureAsync(rest.FirstOrDefault()) ? 0 : 1;
    case ["saved", var dataFolder, var screenshots, .. var rest]:
        await SavedPages.ReplayAsync(dataFolder, screenshots, rest.FirstOrDefault());
        return 0;
    case ["timing"]:
        await LoadTimes.MeasureAsync();
        return 0;
    default:
        await Console.Error.WriteLineAsync("""
            Usage: dotnet run -c Release --project benchmarks/Overlays -- COMMAND
              cost [LIST_FILE]
              creatives DATA_FOLDER [SCREENSHOT_FOLDER]
              saved DATA_FOLDER SCREENSHOT_FOLDER [LIST_FILE]
              timing
            """);
        return 2;
}
