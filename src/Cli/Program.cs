using System.Text;
using MyAdChoices.Cli;
using MyAdChoices.Ocr;

if (args is [OcrHelper.Argument])
{
    return OcrHelper.Run();
}

if (!Console.IsOutputRedirected && OperatingSystem.IsWindows())
{
    Console.OutputEncoding = Encoding.UTF8;
}

return await CommandTree.RunAsync(args);
