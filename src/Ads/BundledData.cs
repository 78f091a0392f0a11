namespace MyAdChoices.Ads;

/// <summary>The text files under Data, which are resources of this assembly.</summary>
internal static class BundledData
{
    public static string Read(string name)
    {
        using var reader = new StreamReader(typeof(BundledData).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
