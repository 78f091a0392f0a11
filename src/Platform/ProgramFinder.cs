namespace MyAdChoices.Platform;

/// <summary>Resolves a program's name as a shell would, but never to the current folder.</summary>
internal sealed class ProgramFinder(string? searchPath, bool windows)
{
    private const UnixFileMode AnyExecute = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    public string? Find(string nameOrPath)
    {
        var candidates = Path.GetFileName(nameOrPath) != nameOrPath
            ? [nameOrPath]
            : (searchPath ?? "").Split(Path.PathSeparator).Select(folder => folder.Trim('"'))
                .Where(Path.IsPathFullyQualified).Select(folder => Path.Combine(folder, nameOrPath));
        return candidates.SelectMany(file => windows ? [file + ".exe", file] : new[] { file })
            .Where(IsProgram).Select(Path.GetFullPath).FirstOrDefault();
    }

    private bool IsProgram(string file)
    {
        try
        {
            return File.Exists(file) && (windows || OperatingSystem.IsWindows() || (File.GetUnixFileMode(file) & AnyExecute) != 0);
        }
        catch (IOException)
        {
            // A link that leads nowhere.
            return false;
        }
    }
}
