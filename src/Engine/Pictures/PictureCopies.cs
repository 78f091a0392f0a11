using MyAdChoices.Ocr;

namespace MyAdChoices.Engine.Pictures;

/// <summary>What came of asking a server for a picture. With none of the three, nothing came: the browser used its cache.</summary>
/// <param name="File">Gives the file, decompressed.</param>
/// <param name="Size">The bytes that are held for it.</param>
internal sealed record Arrival(Func<byte[]>? File = null, PictureFailure? Failure = null, string? MovedTo = null, int Size = 0)
{
    public bool IsEmpty => File is null && Failure is null && MovedTo is null;
}

/// <summary>
/// The pictures that pages have lately loaded or are loading, until an ad names them. They are kept by the page's site:
/// otherwise a page could name an address and learn, from whether it is fetched, that another site had shown it.
/// </summary>
internal sealed class PictureCopies : IDisposable
{
    public const int MaxKeptBytes = 12 * 1024 * 1024;

    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(60);

    /// <summary>What an entry costs besides its file, so that one limit bounds their number too.</summary>
    private const int EntryBytes = 1024;

    private readonly Dictionary<string, Shelf> _shelves = [];
    private readonly TimeProvider _time;
    private readonly ITimer _expiry;
    private readonly Lock _gate = new();
    private long _bytes;
    private bool _isExpirySet;

    public PictureCopies(TimeProvider time)
    {
        _time = time;
        _expiry = time.CreateTimer(_ => DropExpired(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Notes that a picture is on its way, in place of any earlier copy. Call the result once it has come.</summary>
    public Action<Arrival> Expect(string site, string url)
    {
        lock (_gate)
        {
            if (_shelves.GetValueOrDefault(site)?.Entries.GetValueOrDefault(url) is { } earlier)
            {
                Drop(earlier);
            }

            if (!_shelves.TryGetValue(site, out var shelf))
            {
                _shelves[site] = shelf = new Shelf();
            }

            var entry = new Entry(site, url, _time.GetTimestamp());
            shelf.Entries[url] = entry;
            shelf.ByAge.AddLast(entry.Node);
            Charge(entry, EntryBytes + (2 * url.Length));
            SetExpiry();
            return arrival => Settle(entry, arrival);
        }
    }

    /// <summary>Null when the site has not asked for it lately.</summary>
    public Task<Arrival>? Find(string site, string url)
    {
        lock (_gate)
        {
            return _shelves.GetValueOrDefault(site)?.Entries.GetValueOrDefault(url)?.Arrived.Task;
        }
    }

    /// <summary>One that was refused for its site's allowance is tried again.</summary>
    public Task<Arrival> FindOrFetch(string site, string key, Func<Task<Arrival>> fetch)
    {
        lock (_gate)
        {
            var earlier = Find(site, key);
            return earlier is null or { IsCompleted: true, Result.Failure: PictureFailure.TooManyAsked }
                ? FetchAsync(fetch, Expect(site, key))
                : earlier;
        }
    }

    /// <param name="site">Null for all.</param>
    public void Forget(string? site) => DropWhere(entry => site is null || entry.Site == site);

    public void Dispose() => _expiry.Dispose();

    private static async Task<Arrival> FetchAsync(Func<Task<Arrival>> fetch, Action<Arrival> arrived)
    {
        var arrival = new Arrival(Failure: PictureFailure.Unreachable);
        try
        {
            // On another thread, since the caller holds the lock that the forwarding path needs.
            return arrival = await Task.Run(fetch);
        }
        finally
        {
            arrived(arrival);
        }
    }

    private void Settle(Entry entry, Arrival arrival)
    {
        lock (_gate)
        {
            if (entry.Arrived.TrySetResult(arrival) && entry.Node.List is not null)
            {
                Charge(entry, arrival.Size);
            }
        }
    }

    /// <summary>The site that holds the most makes room, so one page cannot push out the pictures of others.</summary>
    private void Charge(Entry entry, int bytes)
    {
        entry.Bytes += bytes;
        _shelves[entry.Site].Bytes += bytes;
        _bytes += bytes;
        while (_bytes > MaxKeptBytes)
        {
            Drop(_shelves.Values.MaxBy(shelf => shelf.Bytes)!.ByAge.First!.Value);
        }
    }

    private void Drop(Entry entry)
    {
        var shelf = _shelves[entry.Site];
        shelf.Entries.Remove(entry.Url);
        shelf.ByAge.Remove(entry.Node);
        shelf.Bytes -= entry.Bytes;
        _bytes -= entry.Bytes;
        if (shelf.Entries.Count == 0)
        {
            _shelves.Remove(entry.Site);
        }
    }

    private void DropWhere(Func<Entry, bool> isToGo)
    {
        lock (_gate)
        {
            _shelves.Values.SelectMany(shelf => shelf.ByAge).Where(isToGo).ToList().ForEach(Drop);
        }
    }

    private void DropExpired()
    {
        lock (_gate)
        {
            DropWhere(entry => _time.GetElapsedTime(entry.Since) >= Lifetime);
            _isExpirySet = false;
            SetExpiry();
        }
    }

    /// <summary>The timer runs only while something is kept.</summary>
    private void SetExpiry()
    {
        if (!_isExpirySet && _shelves.Count > 0)
        {
            _isExpirySet = _expiry.Change(Lifetime / 2, Timeout.InfiniteTimeSpan);
        }
    }

    private sealed class Shelf
    {
        public Dictionary<string, Entry> Entries { get; } = [];

        public LinkedList<Entry> ByAge { get; } = [];

        public long Bytes { get; set; }
    }

    private sealed class Entry
    {
        public Entry(string site, string url, long since) => (Site, Url, Since, Node) = (site, url, since, new(this));

        public string Site { get; }

        public string Url { get; }

        public long Since { get; }

        public LinkedListNode<Entry> Node { get; }

        public TaskCompletionSource<Arrival> Arrived { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int Bytes { get; set; }
    }
}
