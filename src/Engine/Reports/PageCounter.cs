using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine.Reports;

/// <summary>Adds up pages by name.</summary>
internal sealed class PageCounter(NameNumbers names)
{
    private int[] _pages = [];

    public IEnumerable<string> Counted => Numbers.Select(number => names.Names[number]);

    private IEnumerable<int> Numbers => Enumerable.Range(0, _pages.Length).Where(number => _pages[number] > 0);

    public void Add(PagesByName counts) => counts.AddTo(ref _pages, names);

    /// <summary>The most pages first; equals in the order in which their names were met.</summary>
    public IReadOnlyList<PageCount> Ranked()
    {
        // Sorted as plain numbers, and only once a screen asks for one. It shows a few, so only those are made into records.
        var keys = new Lazy<long[]>(() => [.. Numbers.Select(number => ((long)-_pages[number] << 32) + number).Order()]);
        return new ComputedList<PageCount>(
            _pages.Length - _pages.AsSpan().Count(0), rank => new PageCount(names.Names[(int)keys.Value[rank]], _pages[(int)keys.Value[rank]]));
    }
}
