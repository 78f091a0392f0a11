namespace MyAdChoices.Detection;

/// <summary>The visits that one observer saw, as positions in the <see cref="VisitLog"/>, oldest first.</summary>
internal sealed class Clickstream(string observer, int topLevelCount)
{
    public string Observer => observer;

    public List<int> Positions { get; } = [];

    public int[] PagesByTopLevel { get; } = new int[topLevelCount];

    public int PagesWithTopic { get; private set; }

    /// <summary>Changes whenever the pages with a topic do, and is never used twice.</summary>
    public long Version { get; set; }

    /// <summary>False when the visit was there already.</summary>
    public bool Add(int position)
    {
        var index = Positions.Count == 0 || Positions[^1] < position ? ~Positions.Count : Positions.BinarySearch(position);
        if (index < 0)
        {
            Positions.MakeRoom();
            Positions.Insert(~index, position);
        }

        return index < 0;
    }

    // The gaps between positions, since most fit a byte.
    public void Write(BinaryWriter writer)
    {
        writer.WriteRows<int>(PagesByTopLevel);
        writer.Write(Positions.Count);
        for (var index = 0; index < Positions.Count; index++)
        {
            writer.Write7BitEncodedInt(Positions[index] - (index == 0 ? 0 : Positions[index - 1]));
        }
    }

    /// <summary>Into an empty clickstream.</summary>
    public void Read(BinaryReader reader)
    {
        reader.ReadRows<int>().CopyTo(PagesByTopLevel);
        PagesWithTopic = PagesByTopLevel.Sum();
        Positions.Capacity = reader.ReadInt32();
        for (int left = Positions.Capacity, position = 0; left > 0; left--)
        {
            Positions.Add(position += reader.Read7BitEncodedInt());
        }
    }

    public void CountTopic(int topLevel, int change)
    {
        PagesByTopLevel[topLevel] += change;
        PagesWithTopic += change;
    }
}
