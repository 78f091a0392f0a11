namespace MyAdChoices.Platform;

public enum Health
{
    Ok,

    /// <summary>The product works, but something is not set up or is out of date.</summary>
    Warning,
    Problem,
}

/// <summary>What one check of the installation found, and how to mend it.</summary>
public sealed record Finding(string Check, Health Status, string Detail, string? Remedy = null)
{
    internal static Finding Guarded(string check, Func<Finding> examine)
    {
        try
        {
            return examine();
        }
        catch (Exception failure) when (SetupException.IsExpected(failure))
        {
            return new Finding(check, Health.Warning, "could not be checked", failure.Message);
        }
    }
}
