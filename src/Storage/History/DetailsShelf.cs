using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace MyAdChoices.Storage.History;

/// <summary>
/// The ads' details, by number. They stay in the file, but for the newest and those still to be saved. <see cref="Put"/> and
/// <see cref="FindInMemory"/> may be called from any thread, and all else only by the holder of the file.
/// </summary>
internal sealed class DetailsShelf
{
    public const string Collection = "details";

    /// <summary>About 2,000 ads: enough for the screens and for previews of a rule.</summary>
    public const int NewestPages = 32;

    // Null stands for one that has been removed.
    private readonly ConcurrentDictionary<long, PackedDetails?> _pending = new();
    private readonly ConcurrentDictionary<long, byte[]?> _pages = new();
    private readonly HashSet<long> _unsaved = [];
    private volatile Tuple<byte[], PackedDetails?[]>? _lastOpened;
    private volatile Tuple<PackedDetails, AdDetails>? _lastUnpacked;
    private (long Number, byte[]? Page) _lastRead = (-1, null);
    private long _newestPage;

    /// <summary>True while the file holds no page that is not also in memory.</summary>
    private bool _holdsAll;

    public bool HasUnsaved => !_pending.IsEmpty || _unsaved.Count > 0;

    public void Put(long number, PackedDetails? details) => _pending[number] = details;

    /// <summary>Null when only the file can tell.</summary>
    public AdDetails? FindInMemory(long number, bool onlyWords) =>
        _pending.TryGetValue(number, out var pending) ? Unpack(pending)
        : _pages.TryGetValue(number / DetailsPage.Slots, out var page) ? Unpack(page, number, onlyWords)
        : null;

    public AdDetails Find(long number, bool onlyWords, HistoryFile file)
    {
        if (FindInMemory(number, onlyWords) is { } found)
        {
            return found;
        }

        if (_lastRead.Number != number / DetailsPage.Slots)
        {
            _lastRead = (number / DetailsPage.Slots, PageOf(number / DetailsPage.Slots, file));
        }

        return Unpack(_lastRead.Page, number, onlyWords);
    }

    public void LoadNewest(HistoryFile file, Action<Exception> onDamage)
    {
        var numbers = file.NumbersIn(Collection, onDamage);
        _newestPage = numbers.LastOrDefault();
        Hold(file, numbers.Where(IsAmongNewest), onDamage);
    }

    /// <summary>Reads all that can be read, before the file is deleted or set aside.</summary>
    /// <param name="file">Null when there is none to read.</param>
    public void HoldAll(HistoryFile? file, Action<Exception> onDamage)
    {
        if (file is not null && !_holdsAll)
        {
            Hold(file, file.NumbersIn(Collection, onDamage), onDamage);
        }

        _holdsAll = true;
    }

    /// <summary>Moves what was put into its pages.</summary>
    /// <param name="onDamage">With it, a damaged page counts as empty.</param>
    public void Settle(HistoryFile file, Action<Exception>? onDamage = null)
    {
        foreach (var group in _pending.ToArray().GroupBy(entry => entry.Key / DetailsPage.Slots).OrderBy(group => group.Key))
        {
            byte[]? page = null;
            file.Tolerating(onDamage ?? ExceptionDispatchInfo.Throw, () => page = PageOf(group.Key, file));
            var slots = DetailsPage.Open(page);
            group.ToList().ForEach(entry => slots[entry.Key % DetailsPage.Slots] = entry.Value);
            Set(group.Key, slots);

            // One that was put again meanwhile stays pending.
            group.ToList().ForEach(entry => _pending.TryRemove(entry));
            for (; _newestPage < group.Key; _newestPage++)
            {
                Age(_newestPage + 1 - NewestPages);
            }
        }
    }

    /// <summary>After <see cref="Settle"/>: revises the pages that are in memory.</summary>
    public void Revise(DetailsRevision revision)
    {
        foreach (var change in revision.Apply([.. _pages.Keys.Select(ChangeOf)]))
        {
            _pages[change.Number] = change.Bytes;
        }

        (_lastOpened, _lastUnpacked, _lastRead) = (null, null, (-1, null));
    }

    public IEnumerable<Change> Changes() => [.. _unsaved.Order().Select(ChangeOf)];

    /// <summary>
    /// After <see cref="Revise"/>: every page, for a new file. Those that only the old file has pass through memory a few at a time, and
    /// are revised on the way. Damaged ones are left out.
    /// </summary>
    public IEnumerable<Change> Everything(HistoryFile old, DetailsRevision revision) => revision.ApplyAhead(
        (_holdsAll ? [] : old.NumbersIn(Collection, _ => { })).Except(_pages.Keys).Chunk(NewestPages)
            .Select(numbers => old.ReadBlocks(Collection, numbers, (number, page) => new Change(Collection, number, page), _ => { }).ToArray()))
        .Concat(_pages.Keys.Order().Select(ChangeOf));

    /// <summary>The file now holds what it was given, so the older pages can leave memory.</summary>
    public void MarkSaved()
    {
        (_holdsAll, _lastRead) = (false, (-1, null));
        _unsaved.Clear();
        foreach (var number in _pages.Keys.Where(number => !IsAmongNewest(number)))
        {
            _pages.TryRemove(number, out _);
        }
    }

    private Change ChangeOf(long page) => new(Collection, page, _pages[page]);

    private bool IsAmongNewest(long page) => page > _newestPage - NewestPages;

    private byte[]? PageOf(long number, HistoryFile file) =>
        _pages.TryGetValue(number, out var page) || _holdsAll ? page : file.ReadBlock(Collection, number);

    private void Hold(HistoryFile file, IEnumerable<long> numbers, Action<Exception> onDamage)
    {
        foreach (var (number, page) in file.ReadBlocks(Collection, numbers.Except(_pages.Keys), (number, page) => (number, page), onDamage))
        {
            _pages[number] = page;
        }
    }

    private void Set(long number, PackedDetails?[] slots)
    {
        _pages[number] = DetailsPage.Close(slots);
        _unsaved.Add(number);
    }

    // A gist serves rules on ads that are still on screen or in a preview, and would double the file.
    private void Age(long number)
    {
        if (_pages.GetValueOrDefault(number) is { } page)
        {
            Set(number, Array.ConvertAll(DetailsPage.Open(page), details =>
                details is { HasGist: true } ? PackedDetails.Of(details.Unpack().WithoutGists()) : details));
        }
    }

    private AdDetails Unpack(byte[]? page, long number, bool onlyWords)
    {
        if (page is null)
        {
            return AdDetails.None;
        }

        if (onlyWords)
        {
            return DetailsPage.TextOf(page, (int)(number % DetailsPage.Slots)) is { } text ? PackedDetails.UnpackText(text, AdDetails.None) : AdDetails.None;
        }

        var opened = _lastOpened is { } last && last.Item1 == page ? last : _lastOpened = Tuple.Create(page, DetailsPage.Open(page));
        return Unpack(opened.Item2[number % DetailsPage.Slots]);
    }

    // A reader asks for one ad's details once for each of its fields.
    private AdDetails Unpack(PackedDetails? packed) =>
        packed is null ? AdDetails.None
        : _lastUnpacked is { } last && ReferenceEquals(last.Item1, packed) ? last.Item2
        : (_lastUnpacked = Tuple.Create(packed, packed.Unpack())).Item2;
}
