using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Commands;

internal static class Report
{
    /// <summary>Prints <paramref name="value"/> under <c>--json</c>, and otherwise leaves it to <paramref name="inWords"/>.</summary>
    public static int Print<T>(this CommandContext context, T value, Action<T> inWords)
    {
        (context.Json ? Output.Json : inWords)(value);
        return ExitCode.Done;
    }

    /// <summary>A remark below a table. In a pipe it goes to standard error, so that every line of output is a row.</summary>
    public static void Note(string text) => (Console.IsOutputRedirected ? Console.Error : Console.Out).WriteLine(Output.Plain(text));
}
