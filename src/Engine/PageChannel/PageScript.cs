using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using MyAdChoices.Proxy;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Joins the modules under <c>Script/</c> into the script that pages get, and the small one that frames get. Both are the same for every installation.</summary>
internal static partial class PageScript
{
    public const string ReservedHost = "overlay.myadchoices.invalid";

    /// <summary>Where a frame that can show an ad fetches the whole script.</summary>
    public const string Path = "/script";

    public static PageAddition Addition { get; } = new(Join("main.js"), ReservedHost) { ForFrames = new(Join("frame.js"), Path) };

    private static readonly byte[] Whole = Encoding.ASCII.GetBytes(Addition.Script);

    public static Task ServeAsync(HttpResponse response)
    {
        // Short, so that frames follow an upgrade; long enough for the browser to keep its compiled code.
        response.Headers.CacheControl = "private, max-age=3600";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers["Cross-Origin-Resource-Policy"] = "cross-origin";
        (response.ContentType, response.ContentLength) = ("text/javascript; charset=utf-8", Whole.Length);
        return response.Body.WriteAsync(Whole).AsTask();
    }

    private static string Join(string entry)
    {
        var script = new StringBuilder("(()=>{\"use strict\";\n");
        Append(entry, script, []);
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
