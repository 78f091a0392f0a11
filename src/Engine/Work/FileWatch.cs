namespace MyAdChoices.Engine.Work;

/// <summary>Runs a check at once, and again shortly after any of some files changes. Where the system cannot tell of changes, it polls.</summary>
internal sealed class FileWatch : IDisposable
{
    // An editor saves in several steps.
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan PollGap = TimeSpan.FromSeconds(2);

    private readonly List<FileSystemWatcher> _watchers = [];
    private readonly Lock _checking = new();
    private readonly Timer _timer;
    private volatile bool _mustPoll;
    private bool _disposed;

    /// <param name="check">Never runs twice at once, nor after disposal. It must not throw.</param>
    public FileWatch(IEnumerable<string> files, Action check)
    {
        _timer = new Timer(_ =>
        {
            lock (_checking)
            {
                (_disposed ? null : check)?.Invoke();
            }
        });

        foreach (var folder in files.SelectMany(WithLinkTarget).GroupBy(file => Path.GetDirectoryName(file)!, file => Path.GetFileName(file)))
        {
            Watch(folder.Key, folder);
        }

        CheckAfter(TimeSpan.Zero);
    }

    public void Dispose()
    {
        _watchers.ForEach(watcher => watcher.Dispose());
        lock (_checking)
        {
            _disposed = true;
            _timer.Dispose();
        }
    }

    private static string[] WithLinkTarget(string file) =>
        new FileInfo(file) is { LinkTarget: not null } link && link.ResolveLinkTarget(returnFinalTarget: true) is { } target
            ? [link.FullName, target.FullName]
            : [Path.GetFullPath(file)];

    private void Watch(string folder, IEnumerable<string> names)
    {
        try
        {
            var watcher = new FileSystemWatcher(folder);
            _watchers.Add(watcher);
            names.ToList().ForEach(watcher.Filters.Add);
            watcher.Created += OnChange;
            watcher.Changed += OnChange;
            watcher.Renamed += OnChange;
            watcher.Deleted += OnChange;
            watcher.Error += (_, _) =>
            {
                _mustPoll = true;
                CheckAfter(Settling);
            };
            watcher.EnableRaisingEvents = true;
        }
        catch (Exception failure) when (failure is IOException or ArgumentException or UnauthorizedAccessException)
        {
            _mustPoll = true;
        }
    }

    private void OnChange(object sender, FileSystemEventArgs change) => CheckAfter(Settling);

    private void CheckAfter(TimeSpan delay) => _timer.Change(delay, _mustPoll ? PollGap : Timeout.InfiniteTimeSpan);
}
