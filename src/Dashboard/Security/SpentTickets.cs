namespace MyAdChoices.Dashboard.Security;

/// <summary>The links that were used and the cookies that were signed out, kept in a file until they would have expired anyway.</summary>
internal sealed class SpentTickets(string file, TimeProvider time)
{
    private const int MaxTickets = 10_000;

    private readonly Lock _gate = new();

    /// <summary>Each as "expiry.nonce". Without its signature it opens nothing.</summary>
    private HashSet<string> Spent => field ??= [.. Read()];

    /// <param name="ticket">A valid one.</param>
    public bool Has(string ticket)
    {
        lock (_gate)
        {
            return Spent.Contains(Unsigned(ticket));
        }
    }

    /// <summary>False when it was spent already. On a full disk it stays spent until the service stops.</summary>
    public bool TrySpend(string ticket)
    {
        lock (_gate)
        {
            if (!Spent.Add(Unsigned(ticket)))
            {
                return false;
            }

            var now = time.GetUtcNow().ToUnixTimeSeconds();
            Spent.IntersectWith([.. Spent.Where(spent => ExpiryOf(spent) > now).OrderByDescending(ExpiryOf).Take(MaxTickets)]);
            try
            {
                DurableFile.WriteAllText(file, string.Join('\n', Spent));
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The person must still be able to sign in, to see what is wrong.
            }

            return true;
        }
    }

    private static string Unsigned(string ticket) => ticket[..ticket.LastIndexOf('.')];

    private static long ExpiryOf(string spent) => long.TryParse(spent.Split('.')[0], out var expiry) ? expiry : 0;

    private IEnumerable<string> Read() => File.Exists(file) ? File.ReadLines(file).Take(MaxTickets) : [];
}
