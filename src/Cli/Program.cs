using System.Text;
using MyAdChoices.Cli;

if (!Console.IsOutputRedirected && OperatingSystem.IsWindows())
{
    Console.OutputEncoding = Encoding.UTF8;
}

return await CommandTree.RunAsync(args);
