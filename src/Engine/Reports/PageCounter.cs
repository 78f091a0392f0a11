using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine.Reports;

/// <summary>Adds up pages by name, a million times for one screen.</summary>
internal sealed class PageCounter(NameNumbers names)
{
    private int[] _pages = [];

    public IEnumerable<string> Counted => Numbers.Select(number => names[number]);

    private IEnumerable<int> Numbers => Enumerable.Range(0, _pages.Length).Where(number => _pages[number] > 0);

    public void Add(NamedPages[] counts)
    {
        if (_pages.Length < names.Count)
        {
            Array.Resize(ref _pages, names.Count * 3 / 2);
        }

        foreach (var (name, pages) in counts)
        {
            _pages[name] += pages;
        }
    }

    /// <summary>The most pages first; equals in the order in which their names were met.</summary>
    public IReadOnlyList<PageCount> Ranked()
    {
        // Sorted as plain numbers, and only once a screen asks for one. It shows a few, so only those are made into records.
        var keys = new Lazy<long[]>(() => [.. Numbers.Select(number => ((long)-_pages[number] << 32) + number).Order()]);
        return new ComputedList<PageCount>(
            _pages.Length - _pages.AsSpan().Count(0), rank => new PageCount(names[(int)keys.Value[rank]], _pages[(int)keys.Value[rank]]));
    }
}
