using System.Runtime.InteropServices;

namespace MyAdChoices.Engine.Reports;

/// <summary>Counts pages by name, a million times for one screen. Counters that share their <see cref="Names"/> hash no text twice.</summary>
internal sealed class PageCounter(PageCounter.Names names)
{
    private int[] _pages = [];

    public IEnumerable<string> Counted => Numbers.Select(number => names[number]);

    private IEnumerable<int> Numbers => Enumerable.Range(0, _pages.Length).Where(number => _pages[number] > 0);

    public void Add(string name)
    {
        var number = names.NumberOf(name);
        if (number >= _pages.Length)
        {
            Array.Resize(ref _pages, (2 * number) + 16);
        }

        _pages[number]++;
    }

    public void AddEach(IReadOnlyList<string> all)
    {
        for (var (index, count) = (0, all.Count); index < count; index++)
        {
            Add(all[index]);
        }
    }

    /// <summary>The most pages first; equals in the order in which their names were met.</summary>
    public IReadOnlyList<PageCount> Ranked()
    {
        // Sorted as plain numbers, and made into records only for the few that a screen shows.
        var keys = Numbers.Select(number => ((long)-_pages[number] << 32) + number).ToArray();
        Array.Sort(keys);
        return new ComputedList<PageCount>(keys.Length, rank => new PageCount(names[(int)keys[rank]], _pages[(int)keys[rank]]));
    }

    internal sealed class Names
    {
        // The store gives one string for each name, and finding that by its address is quicker than by its letters.
        private readonly Dictionary<object, int> _byAddress = new(ReferenceEqualityComparer.Instance);
        private readonly OrderedDictionary<string, bool> _byText = [];

        public string this[int number] => _byText.GetAt(number).Key;

        public int NumberOf(string name)
        {
            ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(_byAddress, name, out var isKnown);
            if (!isKnown)
            {
                _byText.TryAdd(name, true, out number);
            }

            return number;
        }
    }
}
