using System.ComponentModel;
using System.Security.Cryptography;

namespace MyAdChoices.Platform;

/// <summary>A change to the machine could not be made. The message gives the cause and the remedy.</summary>
public sealed class SetupException(string message) : Exception(message)
{
    internal static bool IsExpected(Exception failure) =>
        failure is SetupException or IOException or InvalidDataException or UnauthorizedAccessException or CryptographicException or Win32Exception;
}

public enum StepState
{
    /// <summary>A change that has yet to be made.</summary>
    Pending,
    Done,

    /// <summary>The machine was already as wanted.</summary>
    Unchanged,

    /// <summary>Only the person can do it; the detail says how.</summary>
    Manual,
    Failed,
}

/// <summary>One change to the machine. Planning it only reads, so it can be shown before it is made.</summary>
public sealed record SetupStep(string Title, StepState State, string? Detail = null)
{
    private Action? Change { get; init; }

    public static SetupStep Pending(string title, Action change, string? detail = null) => new(title, StepState.Pending, detail) { Change = change };

    public SetupStep Noting(string note) => this with { Detail = Detail is null ? note : $"{Detail} {note}" };

    /// <summary>Makes a pending change. A failure comes back as a state, so that the steps after it still run.</summary>
    public SetupStep Apply() => State != StepState.Pending ? this : Guarded(Title, () =>
    {
        Change!();
        return new SetupStep(Title, StepState.Done, Detail);
    });

    internal static SetupStep Unchanged(string title, string? detail = null) => new(title, StepState.Unchanged, detail);

    internal static SetupStep Guarded(string title, Func<SetupStep> work)
    {
        try
        {
            return work();
        }
        catch (Exception failure) when (SetupException.IsExpected(failure))
        {
            return new SetupStep(title, StepState.Failed, failure.Message);
        }
    }
}
