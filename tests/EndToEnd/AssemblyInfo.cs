// Each fixture has its own service, folder and browser, and spends much of its time waiting for them.
[assembly: Parallelizable(ParallelScope.Fixtures)]
[assembly: LevelOfParallelism(2)]
