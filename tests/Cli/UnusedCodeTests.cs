namespace MyAdChoices.Cli.Tests;

internal sealed class UnusedCodeTests
{
    [TestCase("r-xp", "/app/my lib.so", 0, 0, ExpectedResult = true)]
    [TestCase("r-xp", "/app/lib.so", 4, 0, ExpectedResult = false)]
    [TestCase("r-xp", "/app/lib.so", 0, 4, ExpectedResult = false)]
    [TestCase("rw-p", "/app/lib.so", 0, 0, ExpectedResult = false)]
    [TestCase("r-xp", "/usr/lib/libnss.so", 0, 0, ExpectedResult = false)]
    [TestCase("r--s", "/app/history.db", 0, 0, ExpectedResult = false)]
    [TestCase("r-xp", "", 0, 0, ExpectedResult = false)]
    public bool Only_the_programs_own_unchanged_code_is_handed_back(string rights, string path, int changed, int swapped)
    {
        string[] smaps = [$"a000-f000 {rights} 00001000 fe:00 42     {path}", "Rss:   20 kB", $"Anonymous:   {changed} kB", $"Swap:   {swapped} kB"];

        return UnusedCode.Mappings(smaps, ["/app/"]).SequenceEqual([((nuint)0xa000, (nuint)0xf000)]);
    }
}
