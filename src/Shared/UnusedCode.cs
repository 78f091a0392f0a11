using System.Globalization;
using System.Runtime.InteropServices;

namespace MyAdChoices;

/// <summary>
/// Most of the libraries' code runs once, at a start or for a model that has since been let go. Linux keeps it in the process all the same.
/// Handed back, it is plain file cache, and a page that is needed again is mapped again from there.
/// </summary>
internal static class UnusedCode
{
    private const int DontNeed = 4;

    // What is loaded from these is never unloaded, so its addresses cannot come to hold data.
    private static readonly string[] Folders =
        [AppContext.BaseDirectory, Path.GetDirectoryName(Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory()))) + "/Microsoft."];

    public static void HandBack()
    {
        if (!FreedMemory.HasGlibc)
        {
            return;
        }

        try
        {
            foreach (var (start, end) in Mappings(File.ReadLines("/proc/self/smaps"), Folders))
            {
                _ = Advise(start, end - start, DontNeed);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Without /proc the code stays, as in any other program.
        }
    }

    /// <summary>
    /// The code of the libraries whose paths start so, their metadata and their constants, as far as those are still just as on disk.
    /// Until a native library's data is mapped, a read-only part may yet become that data. In an assembly it may yet be patched.
    /// </summary>
    internal static IEnumerable<(nuint Start, nuint End)> Mappings(IEnumerable<string> smaps, string[] pathStarts)
    {
        var libraries = Parse(smaps).Where(mapping => pathStarts.Any(start => mapping.Path.StartsWith(start, StringComparison.Ordinal)))
            .GroupBy(mapping => mapping.Path).Where(parts => parts.Any(part => part.Rights == "r-xp"));
        return
            from parts in libraries
            let isNative = Path.GetFileName(parts.Key).Split('.').Contains("so")
            from part in parts
            let isConstant = isNative && part.Rights == "r--p" && parts.Any(data => data.Rights == "rw-p" && data.Start >= part.End)
            where !part.IsChanged && (part.Rights is "r-xp" or "r--s" || isConstant)
            select (part.Start, part.End);
    }

    private static List<Mapping> Parse(IEnumerable<string> smaps)
    {
        var mappings = new List<Mapping>();
        foreach (var line in smaps)
        {
            if (line.Length > 0 && char.IsAsciiHexDigitLower(line[0]))
            {
                var fields = line.Split(' ', 6, StringSplitOptions.RemoveEmptyEntries);
                var range = fields[0].Split('-');
                mappings.Add(new(AddressOf(range[0]), AddressOf(range[1]), fields[1], fields.ElementAtOrDefault(5) ?? "", IsChanged: false));
            }
            else if ((line.StartsWith("Anonymous:", StringComparison.Ordinal) || line.StartsWith("Swap:", StringComparison.Ordinal))
                && !line.EndsWith(" 0 kB", StringComparison.Ordinal))
            {
                mappings[^1] = mappings[^1] with { IsChanged = true };
            }
        }

        return mappings;
    }

    private static nuint AddressOf(string digits) => nuint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [DllImport("libc.so.6", EntryPoint = "madvise")]
    private static extern int Advise(nuint start, nuint length, int advice);

    private sealed record Mapping(nuint Start, nuint End, string Rights, string Path, bool IsChanged);
}
