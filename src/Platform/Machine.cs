using System.Collections;
using System.ComponentModel;
using System.Diagnostics;

namespace MyAdChoices.Platform;

/// <summary>What a program printed, and how it ended.</summary>
internal sealed record ProgramResult(string Program, int ExitCode, string Output, string Errors)
{
    /// <summary>The output, if the program succeeded.</summary>
    public string OrThrow(string remedy) => ExitCode == 0 ? Output : throw new SetupException($"{Complaint}. {remedy}");

    public string Everything => Errors + "\n" + Output;

    public string Complaint =>
        $"{Program} failed ({Everything.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .FirstOrDefault()?.TrimEnd('.', ':') ?? $"exit code {ExitCode}"})";
}

/// <summary>The account and computer being set up. Every path and program comes from its variables, so a test can supply its own.</summary>
public sealed class Machine
{
    /// <summary>Names a folder that stands in for <c>/</c> when the system's trust store is changed.</summary>
    public const string SystemRootVariable = "MYADCHOICES_SYSTEM_ROOT";

    // Long enough to type a password for sudo.
    private static readonly TimeSpan ProgramLimit = TimeSpan.FromMinutes(3);

    private readonly IReadOnlyDictionary<string, string> _variables;

    internal Machine(IReadOnlyDictionary<string, string> variables) => _variables = variables;

    public static Machine Current => new(Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().ToDictionary(
        entry => (string)entry.Key, entry => (string)entry.Value!, OperatingSystem.IsWindows() ? StringComparer.OrdinalIgnoreCase : null));

    /// <summary>Root, or an elevated administrator.</summary>
    public bool IsPrivileged { get; internal init; } = Environment.IsPrivilegedProcess;

    public bool IsWindows { get; internal init; } = OperatingSystem.IsWindows();

    internal string Home => Variable("HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);

    internal string ConfigHome => AbsolutePath("XDG_CONFIG_HOME") ?? Path.Combine(Home, ".config");

    internal string DataHome => AbsolutePath("XDG_DATA_HOME") ?? Path.Combine(Home, ".local/share");

    internal string? Variable(string name) => _variables.GetValueOrDefault(name) is { Length: > 0 } value ? value : null;

    internal Machine With(string name, string value) =>
        new(new Dictionary<string, string>(_variables) { [name] = value }) { IsPrivileged = IsPrivileged, IsWindows = IsWindows };

    internal string? FindProgram(string name) => new ProgramFinder(Variable("PATH"), IsWindows).Find(name);

    /// <summary>A path as people write it, with <c>~</c> for the home folder.</summary>
    internal string Abbreviate(string path) => path.StartsWith(Home + "/", StringComparison.Ordinal) ? "~" + path[Home.Length..] : path;

    /// <summary>Runs a program with no shell and no input.</summary>
    internal ProgramResult Run(string program, params IEnumerable<string> arguments)
    {
        var name = Path.GetFileName(program);
        var start = new ProcessStartInfo(FindProgram(program) ?? throw new SetupException($"{name} is not installed. Install it."), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (variable, value) in _variables)
        {
            start.Environment[variable] = value;
        }

        try
        {
            using var process = Process.Start(start)!;
            process.StandardInput.Close();
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!Task.WaitAll([output, errors, process.WaitForExitAsync()], ProgramLimit))
            {
                process.Kill();
                throw new SetupException($"{name} did not finish within {ProgramLimit.TotalMinutes} minutes. Try again.");
            }

            return new ProgramResult(name, process.ExitCode, output.Result, errors.Result);
        }
        catch (Win32Exception failure)
        {
            throw new SetupException($"{name} could not be run ({failure.Message}). Reinstall it.");
        }
    }

    private string? AbsolutePath(string name) => Variable(name) is { } path && Path.IsPathFullyQualified(path) ? path : null;
}
