using System.Runtime.Versioning;

[assembly: SupportedOSPlatform("linux")]

namespace MyAdChoices.Platform.Tests;

/// <summary>A machine made of one temporary folder: its home, its root, its settings and a PATH with only what a test puts there.</summary>
internal sealed class TestMachine : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public TestMachine(params string[] realPrograms)
    {
        Variables = new()
        {
            ["HOME"] = Folder("home"),
            ["PATH"] = Folder("bin"),
            ["GSETTINGS_BACKEND"] = "keyfile",
            [Machine.SystemRootVariable] = Folder("root"),
        };
        foreach (var program in realPrograms)
        {
            File.CreateSymbolicLink(PathOf("bin/" + program), Real(program));
        }
    }

    public Dictionary<string, string> Variables { get; }

    public Machine Machine => new(Variables) { IsPrivileged = false };

    public string DataFolder => Folder("data");

    /// <summary>What the stand-in programs were asked, a line per call, with | between the words.</summary>
    public string[] Calls => File.Exists(PathOf("calls")) ? File.ReadAllLines(PathOf("calls")) : [];

    public static string Real(string program) =>
        new ProgramFinder(Environment.GetEnvironmentVariable("PATH") + ":/usr/sbin", windows: false).Find(program)
        ?? throw new FileNotFoundException($"These tests need {program}. Install it.");

    /// <summary>Applies every step, and returns how each ended.</summary>
    public static List<SetupStep> Apply(params IEnumerable<SetupStep> steps) => [.. steps.ToList().Select(step => step.Apply())];

    public string PathOf(string name) => _folder.File(name);

    public string Folder(string name) => Directory.CreateDirectory(PathOf(name)).FullName;

    /// <summary>Writes a program that records its call and then runs <paramref name="script"/>.</summary>
    public string StandIn(string name, string script = "")
    {
        Folder(Path.GetDirectoryName(name));
        File.WriteAllText(PathOf(name),
            $"#!/bin/sh\nPATH=/usr/bin:/bin\n(IFS='|'; printf '%s\\n' \"{Path.GetFileName(name)}|$*\") >> '{PathOf("calls")}'\n{script}\n");
        File.SetUnixFileMode(PathOf(name), UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        return PathOf(name);
    }

    public string[] EntriesOf(string name) =>
        [.. Directory.GetFileSystemEntries(PathOf(name), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    public void Dispose() => _folder.Dispose();
}
