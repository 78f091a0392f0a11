namespace MyAdChoices.Dashboard.Rendering;

/// <summary>Which slice of a long list a page shows. A number out of range gives the nearest page.</summary>
internal sealed record Paging(string Key, int Total, int Size, int Number)
{
    public int Last => Math.Max(1, (Total + Size - 1) / Size);

    public int Skipped => (Number - 1) * Size;

    public static Paging Of(PageContext page, string key, int total, int size)
    {
        var first = new Paging(key, total, size, Number: 1);
        return long.TryParse(page.Query(key), out var asked) ? first with { Number = (int)Math.Clamp(asked, 1, first.Last) } : first;
    }

    public IEnumerable<T> Slice<T>(IEnumerable<T> all) => all.Skip(Skipped).Take(Size);
}
