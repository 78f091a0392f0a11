using System.Text;
using System.Text.RegularExpressions;

namespace MyAdChoices.Engine.Web;

/// <summary>Joins embedded JavaScript modules into plain statements, without their comments.</summary>
internal static partial class ScriptModules
{
    /// <summary>The entry module, after all that it imports from its folder.</summary>
    public static string Join(string folder, string entry)
    {
        var script = new StringBuilder();
        Append(folder, entry, script, []);
        return script.ToString();
    }

    // Modules share one scope afterwards, so their top-level names must differ.
    private static void Append(string folder, string module, StringBuilder script, HashSet<string> appended)
    {
        if (!appended.Add(module))
        {
            return;
        }

        using var reader = new StreamReader(typeof(ScriptModules).Assembly.GetManifestResourceStream($"{folder}/{module}")!);
        var source = Comment().Replace(reader.ReadToEnd(), "");
        foreach (Match import in Import().Matches(source))
        {
            Append(folder, import.Groups["module"].Value, script, appended);
        }

        foreach (var line in Import().Replace(source, "").Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            script.Append(line.StartsWith("export ", StringComparison.Ordinal) ? line["export ".Length..] : line).Append('\n');
        }
    }

    [GeneratedRegex(@"/\*\*[\s\S]*?\*/|^\s*//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^import \{[^}]*\} from ""\./(?<module>[\w.]+)"";", RegexOptions.Multiline)]
    private static partial Regex Import();
}
