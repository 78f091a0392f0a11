using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using MyAdChoices.Ads;

namespace MyAdChoices.EndToEnd.Tests.Pages;

/// <summary>
/// Serves the pages of <c>Cases/</c> under every host name, with a rule that blocks health ads. In them a health ad is yellow,
/// another ad magenta, content cyan, and a control that the person needs green.
/// </summary>
internal static class CaseSite
{
    public const int Yellow = 0xffff00;
    public const int Magenta = 0xff00ff;
    public const int Cyan = 0x00ffff;
    public const int Green = 0x00ff00;

    public const string HealthClick = "https://adclick.g.doubleclick.net/aclk?adurl=https%3A%2F%2Fclinic.test%2Foffer";
    public const string HealthAd = $"""<a id="ad" href="{HealthClick}" style="display:block;width:300px;height:250px;background:#ff0"></a>""";

    /// <summary>This site is paused, so its pages pass byte for byte.</summary>
    public const string DirectHost = "direct.test";

    // As in EasyList.
    private const string MoreRules = "\n##.ad-item\n##.ad-container\n##.OUTBRAIN\n||redirectingat.com^\n||skimresources.com^\n";

    private static readonly FileExtensionContentTypeProvider Types = new();

    public static string Repository { get; } =
        typeof(CaseSite).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "RepositoryRoot").Value!;

    public static string Folder { get; } = Path.Combine(Repository, "tests", "EndToEnd", "Pages", "Cases");

    public static async Task<Rig> StartAsync(params string[] settings)
    {
        var rig = await Rig.StartAsync(settings, async product =>
        {
            await File.AppendAllTextAsync(product.ListFile, AdKnowledge.StarterAdList + MoreRules);
            await product.RunAsync("policy", "add", "block", "--topic", "health-fitness");
        });
        rig.Web.AnswerFirst = context => SendFile(context, FileFor(context.Request.Path.Value!));
        rig.Serve("https://clinic.test/offer", "<title>Diabetes care</title><h1>Diabetes care</h1><p>Insulin, blood sugar tests and doctors who treat diabetes.");
        rig.Serve("https://motors.test/offer", "<title>New cars</title><h1>Cars</h1><p>Test drive a new SUV or saloon car at our dealership.");
        return rig;
    }

    /// <summary>Null if there is no such file.</summary>
    public static Task? SendFile(HttpContext context, string file)
    {
        if (!File.Exists(file) || !Types.TryGetContentType(file, out var type))
        {
            return null;
        }

        (context.Response.ContentType, context.Response.ContentLength) = (type, new FileInfo(file).Length);
        context.Response.Headers.AccessControlAllowOrigin = "*";
        return context.Response.SendFileAsync(file);
    }

    private static string FileFor(string path) =>
        path.StartsWith("/npm/", StringComparison.Ordinal) ? Path.Combine(Repository, "tests", "npm", "pages", "node_modules", path["/npm/".Length..])
        : Folder + path[Math.Max(0, path.IndexOf("/parts/", StringComparison.Ordinal))..];
}
