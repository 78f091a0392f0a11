namespace MyAdChoices.Proxy;

/// <summary>
/// The hosts that have been reached on the internet, as a Bloom filter. It holds no names, and a flood of hosts cannot push one out:
/// it can only make others look public, which errs on the safe side.
/// </summary>
internal sealed class PublicHosts
{
    private const int Bits = 1 << 21;
    private const int BitsPerHost = 4;

    private readonly int[] _words = new int[Bits / 32];

    public void Add(string host)
    {
        for (var round = 0; round < BitsPerHost; round++)
        {
            var bit = Bit(host, round);
            Interlocked.Or(ref _words[bit / 32], 1 << (bit % 32));
        }
    }

    public bool Contains(string host) =>
        Enumerable.Range(0, BitsPerHost).Select(round => Bit(host, round)).All(bit => (_words[bit / 32] & (1 << (bit % 32))) != 0);

    /// <summary>On another network, such as a company's VPN, a name may rightly lead elsewhere.</summary>
    public void Clear() => Array.Clear(_words);

    private static int Bit(string host, int round) => HashCode.Combine(host, round) & (Bits - 1);
}
