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
    /// The code of the libraries whose paths start so, and their metadata, as far as it is still just as on disk.
    /// Their other read-only parts are left, since in a library that is being loaded those become its data.
    /// </summary>
    internal static IEnumerable<(nuint Start, nuint End)> Mappings(IEnumerable<string> smaps, string[] pathStarts)
    {
        var unchanged = new List<(string[] Range, string Rights, string Path)>();
        var isListed = false;
        foreach (var line in smaps)
        {
            if (line.Length > 0 && char.IsAsciiHexDigitLower(line[0]))
            {
                var fields = line.Split(' ', 6, StringSplitOptions.RemoveEmptyEntries);
                isListed = fields is [_, "r-xp" or "r--s", _, _, _, var path] && pathStarts.Any(start => path.StartsWith(start, StringComparison.Ordinal));
                unchanged.AddRange(isListed ? [(fields[0].Split('-'), fields[1], fields[5])] : []);
            }
            else if (isListed && line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is ["Anonymous:" or "Swap:", not "0", ..])
            {
                unchanged.RemoveAt(unchanged.Count - 1);
                isListed = false;
            }
        }

        var libraries = unchanged.Where(mapping => mapping.Rights == "r-xp").Select(mapping => mapping.Path).ToHashSet();
        return unchanged.Where(mapping => libraries.Contains(mapping.Path)).Select(mapping => (AddressOf(mapping.Range[0]), AddressOf(mapping.Range[1])));
    }

    private static nuint AddressOf(string digits) => nuint.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    [DllImport("libc.so.6", EntryPoint = "madvise")]
    private static extern int Advise(nuint start, nuint length, int advice);
}
