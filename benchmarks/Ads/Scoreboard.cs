namespace MyAdChoices.Ads.Benchmarks;

/// <summary>Prints each figure beside its target, and remembers whether any was missed.</summary>
internal sealed class Scoreboard(bool showMisses)
{
    public bool AllMet { get; private set; } = true;

    public void Share(string name, int count, int total, double atLeast = 0, double atMost = 1)
    {
        var share = (double)count / total;
        Figure($"{name}: {count}/{total} = {share:P2}", atMost < 1 ? $"at most {atMost:P0}" : $"at least {atLeast:P1}", share >= atLeast && share <= atMost);
    }

    public void Figure(string figure, string target, bool isMet)
    {
        AllMet &= isMet;
        Console.WriteLine($"  {figure} ({target}: {(isMet ? "met" : "MISSED")})");
    }

    public void Miss(string description)
    {
        if (showMisses)
        {
            Console.WriteLine($"    {description[..Math.Min(description.Length, 200)]}");
        }
    }
}
