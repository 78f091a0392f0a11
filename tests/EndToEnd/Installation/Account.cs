using System.Diagnostics;
using System.Runtime.Versioning;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>A Linux account made of one temporary folder. Programs run with none of the real account's variables.</summary>
[SupportedOSPlatform("linux")]
internal sealed class Account : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    /// <param name="programs">All that the product finds on its PATH.</param>
    public Account(params string[] programs)
    {
        Variables = new()
        {
            ["HOME"] = Folder("home"),
            ["PATH"] = Folder("bin"),
            ["GSETTINGS_BACKEND"] = "keyfile",
            ["XDG_CURRENT_DESKTOP"] = "GNOME",
            ["MYADCHOICES_SYSTEM_ROOT"] = Folder("root"),
            ["DOTNET_ROOT"] = Path.GetFullPath("../../..", System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory()),
        };
        foreach (var program in programs)
        {
            File.CreateSymbolicLink(Path.Combine(Variables["PATH"], program), Find(program));
        }
    }

    public Dictionary<string, string> Variables { get; }

    public string Home => Variables["HOME"];

    /// <summary>The first of these that the real PATH has.</summary>
    public static string Find(params string[] names) =>
        names.SelectMany(name => Environment.GetEnvironmentVariable("PATH").Split(':').Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
        ?? throw new FileNotFoundException($"These tests need {names[0]}. Install it.");

    public string Folder(string name) => Directory.CreateDirectory(_folder.File(name)).FullName;

    public Task<CommandResult> RunProductAsync(params string[] arguments) => AnswerProductAsync("", arguments);

    public Task<CommandResult> AnswerProductAsync(string input, params string[] arguments) => EndOfAsync(Start(Product.Executable, arguments), input);

    /// <summary>Another program, with the real PATH, which browsers' start scripts need.</summary>
    public Process StartProgram(string program, params string[] arguments) => Start(program, arguments, Environment.GetEnvironmentVariable("PATH"));

    public Task<CommandResult> RunProgramAsync(string program, params string[] arguments) => EndOfAsync(StartProgram(program, arguments), "");

    public void Dispose() => _folder.Dispose();

    private static async Task<CommandResult> EndOfAsync(Process process, string input)
    {
        using (process)
        {
            var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.StandardInput.WriteAsync(input);
            process.StandardInput.Close();
            try
            {
                await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(3));
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }

            return new CommandResult(process.ExitCode, await output, await error);
        }
    }

    private Process Start(string program, string[] arguments, string path = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment.Clear();
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = name == "PATH" ? path ?? value : value;
        }

        return Process.Start(start);
    }
}
