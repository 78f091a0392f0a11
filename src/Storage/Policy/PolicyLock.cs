using System.Diagnostics;

namespace MyAdChoices.Storage;

/// <summary>Lets one process at a time change the policy. The system releases it when its holder dies.</summary>
internal static class PolicyLock
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static FileStream Take(string policyPath)
    {
        var path = policyPath + ".lock";
        var options = new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.Write, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        for (var waiting = Stopwatch.StartNew(); ; Thread.Sleep(10))
        {
            try
            {
                return new FileStream(path, options);
            }
            catch (IOException failure) when (File.Exists(path))
            {
                if (waiting.Elapsed > Patience)
                {
                    throw new IOException($"{path} has been locked for {Patience.TotalSeconds} s. Close the program that holds it, and try again.", failure);
                }
            }
        }
    }
}
