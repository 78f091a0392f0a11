namespace MyAdChoices.Dashboard.Rendering;

/// <summary>The addresses of pages that are named after something from the web.</summary>
internal static class Links
{
    public static string Ad(string id) => $"/ads/{Uri.EscapeDataString(id)}";

    public static string Ads(string filter, string value) => $"/ads?{filter}={Uri.EscapeDataString(value)}";

    public static string Company(string site) => $"/companies/{Uri.EscapeDataString(site)}";

    public static string Topic(string topLevelId) => $"/profile/{Uri.EscapeDataString(topLevelId)}";

    public static string NewRule(string condition, string value) => $"/policy/rule?{condition}={Uri.EscapeDataString(value)}";
}
