using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Commands;

/// <summary>The file that an export writes: whole or not at all, and readable only by its owner.</summary>
internal sealed class ExportFile(string path)
{
    public string Path => path;

    /// <summary>A link's target, and never one of the product's own files. Null for standard output.</summary>
    /// <param name="command">As it is typed, for the remedy.</param>
    public static ExportFile? Named(string? typed, string dataFolder, string command)
    {
        switch (typed?.Trim())
        {
            case null or "-" or "/dev/stdout":
                return null;
            case "":
                throw new UsageException("The file's name is empty. Give one, or none for standard output.");
            case ['-', ..]:
                throw new UsageException($"\"{typed}\" is not an option here. See `myadchoices {command} --help`.");
        }

        var file = new FileInfo(typed);
        var path = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        var cause = Directory.Exists(path) ? "it is a folder"
            : !Directory.Exists(System.IO.Path.GetDirectoryName(path)) ? "its folder does not exist"
            : File.Exists(path) && path.StartsWith(dataFolder + System.IO.Path.DirectorySeparatorChar, StringComparison.Ordinal)
                ? "it would replace a file of the data folder"
            : path.StartsWith("/dev/", StringComparison.Ordinal) && File.Exists(path) ? "it is a device"
            : null;
        return cause is null ? new ExportFile(path) : throw new IOException($"Cannot write {typed}: {cause}. Name another file, or none for standard output.");
    }

    public void Save(byte[] content)
    {
        try
        {
            DurableFile.WriteAllBytes(path, content);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            var cause = failure is UnauthorizedAccessException ? "its folder is closed to you" : failure.Message.TrimEnd('.');
            throw new IOException($"Cannot write {path}: {cause}. Name a file elsewhere.", failure);
        }
    }
}
