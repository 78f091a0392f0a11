using System.CommandLine;

namespace MyAdChoices.Cli.Framework;

/// <summary>Some commands. Every implementation is found by itself.</summary>
internal interface ICommandGroup
{
    /// <summary>The shared command that these belong under; null for the top level.</summary>
    string? Parent => null;

    IEnumerable<Command> Commands();
}
