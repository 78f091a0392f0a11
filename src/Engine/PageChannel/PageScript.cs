using System.Text;
using System.Text.RegularExpressions;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Joins the modules under <c>Script/</c> into the one inline script that pages get. It is the same for every installation.</summary>
internal static partial class PageScript
{
    public const string ReservedHost = "overlay.myadchoices.invalid";

    public static PageAddition Addition { get; } = new(Join(), ReservedHost);

    private static string Join()
    {
        var script = new StringBuilder("(()=>{\"use strict\";\n");
        Append("main.js", script, []);
        return script.Append("})()").ToString();
    }

    // Modules share one scope afterwards, so their top-level names must differ.
    private static void Append(string module, StringBuilder script, HashSet<string> appended)
    {
        if (!appended.Add(module))
        {
            return;
        }

        using var reader = new StreamReader(typeof(PageScript).Assembly.GetManifestResourceStream($"Script/{module}")!);
        var source = Comment().Replace(reader.ReadToEnd(), "");
        foreach (Match import in Import().Matches(source))
        {
            Append(import.Groups["module"].Value, script, appended);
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
