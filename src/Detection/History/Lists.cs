namespace MyAdChoices.Detection;

internal static class Lists
{
    /// <summary>Grows a full list by a quarter. By itself it would double, and hold up to twice the memory that it needs.</summary>
    public static void MakeRoom<T>(this List<T> list)
    {
        if (list.Count == list.Capacity)
        {
            list.Capacity += 4 + (list.Count / 4);
        }
    }
}
