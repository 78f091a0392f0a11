namespace MyAdChoices.Ocr;

/// <summary>The models, which lie beside the program.</summary>
public static class OcrFiles
{
    internal static string Finder => PathOf("find-lines.onnx");

    internal static string Reader => PathOf("read-line.onnx");

    internal static string Letters => PathOf("letters.txt");

    /// <summary>The path of the first that is not there.</summary>
    public static string? Missing() => Array.Find([Finder, Reader, Letters], path => !File.Exists(path));

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "ocr", name);
}
