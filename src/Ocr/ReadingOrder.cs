namespace MyAdChoices.Ocr;

/// <summary>Orders lines as a person reads them. Going by rows alone would put a button in the middle of a headline.</summary>
internal static class ReadingOrder
{
    public static IEnumerable<Line> Of(IEnumerable<Line> lines)
    {
        var blocks = new List<List<Line>>();
        foreach (var line in lines.OrderBy(line => line.Middle))
        {
            var joined = blocks.FindAll(block => block.Exists(other => BelongTogether(other, line)));
            if (joined is [var first, .. var others])
            {
                first.AddRange([.. others.SelectMany(block => block), line]);
                blocks.RemoveAll(others.Contains);
            }
            else
            {
                blocks.Add([line]);
            }
        }

        return blocks.SelectMany(ByRows);
    }

    /// <summary>One is just under the other, or they are words of one row.</summary>
    private static bool BelongTogether(Line one, Line other)
    {
        var height = Math.Min(one.Height, other.Height);
        var gapAcross = Math.Max(one.Left, other.Left) - Math.Min(one.Right, other.Right);
        var gapDown = Math.Abs(one.Middle - other.Middle) - ((one.Height + other.Height) / 2);
        return ShareRow(one, other)
            ? gapAcross < height / 2 && Math.Max(one.Height, other.Height) < 1.5 * height
            : gapAcross < 0 && gapDown < height * 0.7;
    }

    private static bool ShareRow(Line one, Line other) => Math.Abs(one.Middle - other.Middle) < Math.Min(one.Height, other.Height) / 3;

    private static IEnumerable<Line> ByRows(List<Line> block)
    {
        var downward = block.OrderBy(line => line.Middle).ToList();
        return downward.OrderBy(line => downward.FindIndex(other => ShareRow(other, line))).ThenBy(line => line.Left);
    }
}
