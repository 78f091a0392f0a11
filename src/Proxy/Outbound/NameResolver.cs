using System.Net;

namespace MyAdChoices.Proxy;

/// <summary>Gives each look-up a thread. On Linux, .NET's asynchronous one blocks a pool thread, and a page of slow names would stall all traffic.</summary>
internal sealed class NameResolver(Func<string, IPAddress[]> lookUp)
{
    public const int MaxAtOnce = 64;

    private static readonly SemaphoreSlim Turns = new(MaxAtOnce);

    public static NameResolver OfSystem { get; } = new(Dns.GetHostAddresses);

    public async Task<IPAddress[]> ResolveAsync(string host, CancellationToken ct)
    {
        await Turns.WaitAsync(ct);
        const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;

        // The system's resolver cannot be cancelled, so it keeps its turn after the caller has left.
        return await Task.Factory.StartNew(LookUp, CancellationToken.None, OwnThread, TaskScheduler.Default).WaitAsync(ct);

        IPAddress[] LookUp()
        {
            try
            {
                return lookUp(host);
            }
            finally
            {
                Turns.Release();
            }
        }
    }
}
