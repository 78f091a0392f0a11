using System.Reflection;

namespace MyAdChoices.Categorization;

/// <summary>The files under Data/, which are embedded in the assembly. Each line of a text file reads "id: text".</summary>
internal static class BundledData
{
    private static readonly Assembly Home = typeof(BundledData).Assembly;

    public static Stream Open(string name) =>
        Home.GetManifestResourceStream(name) ?? throw new FileNotFoundException($"{name} is missing from this build. Install MyAdChoices again.");

    /// <summary>As <see cref="Entries"/>, for lines that list several texts.</summary>
    public static IEnumerable<(string Id, string Text)> Lists(string prefix, char separator = ',') =>
        from entry in Entries(prefix)
        from text in entry.Text.Split(separator, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        select (entry.Id, text);

    /// <summary>The lines of every text file whose path under Data/ starts with <paramref name="prefix"/>, in a fixed order.</summary>
    public static IEnumerable<(string Id, string Text)> Entries(string prefix)
    {
        var files = Home.GetManifestResourceNames()
            .Where(name => name.StartsWith(prefix, StringComparison.Ordinal) && name.EndsWith(".txt", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal);
        foreach (var file in files)
        {
            using var reader = new StreamReader(Open(file));
            while (reader.ReadLine() is { } line)
            {
                if (string.IsNullOrWhiteSpace(line) || line[0] == '#')
                {
                    continue;
                }

                yield return line.IndexOf(':') is > 0 and var colon
                    ? (line[..colon], line[(colon + 1)..].Trim())
                    : throw new InvalidDataException($"{file} has a line with no id. Write it as \"id: text\": {line}");
            }
        }
    }
}
