using System.CommandLine;

namespace MyAdChoices.Cli.Framework;

/// <summary>Some top-level commands. Every implementation is found by itself, and commands of one name pool their subcommands.</summary>
internal interface ICommandGroup
{
    IEnumerable<Command> Commands();
}
