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

        return MappingsIn(smaps).SequenceEqual([((nuint)0xa000, (nuint)0xf000)]);
    }

    [TestCase("/app/lib.so.1", "rw-p", 0, ExpectedResult = true)]
    [TestCase("/app/lib.so", "rw-p", 4, ExpectedResult = false)]
    [TestCase("/app/lib.so", "r--p", 0, ExpectedResult = false)]
    [TestCase("/app/assembly.dll", "rw-p", 0, ExpectedResult = false)]
    public bool Constants_are_handed_back_once_a_native_library_has_its_data(string path, string rightsOfLastPart, int changed)
    {
        string[] smaps =
        [
            $"a000-b000 r-xp 00000000 fe:00 42     {path}", "Anonymous:   0 kB",
            $"b000-c000 r--p 00001000 fe:00 42     {path}", $"Anonymous:   {changed} kB",
            $"c000-d000 {rightsOfLastPart} 00002000 fe:00 42     {path}", "Anonymous:   0 kB",
        ];

        return MappingsIn(smaps).Any(part => part.Start >= 0xb000);
    }

    [Test]
    public void What_has_changed_in_a_later_mapping_is_not_counted_against_a_library()
    {
        string[] smaps = ["a000-b000 r-xp 00000000 fe:00 42     /app/lib.so", "Anonymous:   0 kB", "b000-c000 rw-p 00000000 00:00 0", "Anonymous:   4 kB"];

        Assert.That(MappingsIn(smaps), Has.Exactly(1).Items);
    }

    private static IEnumerable<(nuint Start, nuint End)> MappingsIn(string[] smaps) => UnusedCode.Mappings(new StringReader(string.Join('\n', smaps)), ["/app/"]);
}
