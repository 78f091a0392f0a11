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
    private const int LongestLine = 8192;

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
            using var smaps = new StreamReader("/proc/self/smaps");
            foreach (var (start, end) in Mappings(smaps, Folders))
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
    internal static IEnumerable<(nuint Start, nuint End)> Mappings(TextReader smaps, string[] pathStarts)
    {
        var libraries = Parse(smaps, pathStarts).GroupBy(mapping => mapping.Path).Where(parts => parts.Any(part => part.Rights == "r-xp"));
        return
            from parts in libraries
            let isNative = Path.GetFileName(parts.Key).Split('.').Contains("so")
            from part in parts
            let isConstant = isNative && part.Rights == "r--p" && parts.Any(data => data.Rights == "rw-p" && data.Start >= part.End)
            where !part.IsChanged && (part.Rights is "r-xp" or "r--s" || isConstant)
            select (part.Start, part.End);
    }

    // This runs just after a collection, so it makes no string of the tens of thousands of lines that it has no use for.
    private static List<Mapping> Parse(TextReader smaps, string[] pathStarts)
    {
        var (mappings, buffer, isWanted) = (new List<Mapping>(), new char[LongestLine], false);
        for (var line = NextLine(smaps, buffer); !line.IsEmpty; line = NextLine(smaps, buffer))
        {
            if (char.IsAsciiHexDigitLower(line[0]))
            {
                var path = line.IndexOf('/') is >= 0 and var start ? line[start..].ToString() : "";
                isWanted = pathStarts.Any(start => path.StartsWith(start, StringComparison.Ordinal));
                if (isWanted)
                {
                    var (dash, space) = (line.IndexOf('-'), line.IndexOf(' '));
                    mappings.Add(new(AddressOf(line[..dash]), AddressOf(line[(dash + 1)..space]), line.Slice(space + 1, 4).ToString(), path, IsChanged: false));
                }
            }
            else if (isWanted && (line.StartsWith("Anonymous:") || line.StartsWith("Swap:")) && !line.EndsWith(" 0 kB"))
            {
                mappings[^1] = mappings[^1] with { IsChanged = true };
            }
        }

        return mappings;
    }

    private static ReadOnlySpan<char> NextLine(TextReader text, char[] buffer)
    {
        var length = 0;
        while (text.Read() is >= 0 and not '\n' and var next)
        {
            buffer[Math.Min(length++, buffer.Length - 1)] = (char)next;
        }

        return buffer.AsSpan(0, Math.Min(length, buffer.Length));
    }

    private static nuint AddressOf(ReadOnlySpan<char> digits) => nuint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [DllImport("libc.so.6", EntryPoint = "madvise")]
    private static extern int Advise(nuint start, nuint length, int advice);

    private sealed record Mapping(nuint Start, nuint End, string Rights, string Path, bool IsChanged);
}
