using System.Runtime.InteropServices;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy;

/// <summary>
/// Windows installs most of its roots from Windows Update, when a chain first needs one. .NET has one switch for that and for
/// downloads from the addresses in a certificate, which must stay off. So this asks Windows directly, with only the latter forbidden.
/// </summary>
internal static class WindowsRoots
{
    private const int MemoryStore = 2;
    private const int AddAlways = 4;
    private const int DisableIssuerDownloads = 0x2000;
    private const int DownloadMilliseconds = 15_000;

    private static readonly SemaphoreSlim Turns = new(4);

    /// <summary>Null where Windows builds no chain at all. The call blocks during a download, so it gets a thread of its own.</summary>
    public static async Task<OriginChain?> BuildAsync(X509Certificate2 leaf, X509Certificate2Collection known, CancellationToken ct)
    {
        await Turns.WaitAsync(ct);
        const TaskCreationOptions OwnThread = TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously;
        return await Task.Factory.StartNew(BuildInTurn, CancellationToken.None, OwnThread, TaskScheduler.Default).WaitAsync(ct);

        OriginChain? BuildInTurn()
        {
            try
            {
                return Build(leaf, known);
            }
            finally
            {
                Turns.Release();
            }
        }
    }

    private static OriginChain? Build(X509Certificate2 leaf, X509Certificate2Collection known)
    {
        var store = CertOpenStore(MemoryStore, 0, 0, 0, 0);
        var purpose = Marshal.StringToHGlobalAnsi(OriginTrust.ServerPurpose);
        var purposes = Marshal.AllocHGlobal(nint.Size);
        nint context = 0;
        try
        {
            Marshal.WriteIntPtr(purposes, purpose);
            foreach (var certificate in known)
            {
                _ = CertAddCertificateContextToStore(store, certificate.Handle, AddAlways, 0);
            }

            var parameters = new ChainParameters
            {
                Size = Marshal.SizeOf<ChainParameters>(),
                Usage = new UsageMatch { Usage = new UsageList { Count = 1, Identifiers = purposes } },
                UrlRetrievalTimeout = DownloadMilliseconds,
            };
            if (!OperatingSystem.IsWindows()
                || !CertGetCertificateChain(0, leaf.Handle, 0, store, ref parameters, DisableIssuerDownloads, 0, out context))
            {
                return null;
            }

            using var chain = new X509Chain(context);
            return OriginChain.Of(chain);
        }
        finally
        {
            if (context != 0)
            {
                CertFreeCertificateChain(context);
            }

            _ = CertCloseStore(store, 0);
            Marshal.FreeHGlobal(purposes);
            Marshal.FreeHGlobal(purpose);
            GC.KeepAlive(leaf);
            GC.KeepAlive(known);
        }
    }

    [DllImport("crypt32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern nint CertOpenStore(nint provider, int encoding, nint keyProvider, int flags, nint parameter);

    [DllImport("crypt32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool CertCloseStore(nint store, int flags);

    [DllImport("crypt32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool CertAddCertificateContextToStore(nint store, nint certificate, int disposition, nint added);

    [DllImport("crypt32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern bool CertGetCertificateChain(
        nint engine, nint certificate, nint time, nint extraStore, ref ChainParameters parameters, int flags, nint reserved, out nint chain);

    [DllImport("crypt32.dll"), DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    private static extern void CertFreeCertificateChain(nint chain);

    /// <summary>CERT_ENHKEY_USAGE.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct UsageList
    {
        public int Count;
        public nint Identifiers;
    }

    /// <summary>CERT_USAGE_MATCH. Type 0 asks for all of the usages.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct UsageMatch
    {
        public int Type;
        public UsageList Usage;
    }

    /// <summary>CERT_CHAIN_PARA, with its extra fields.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct ChainParameters
    {
        public int Size;
        public UsageMatch Usage;
        public UsageMatch IssuancePolicy;
        public int UrlRetrievalTimeout;
        public int CheckRevocationFreshness;
        public int RevocationFreshness;
        public nint CacheResync;
        public nint StrongSignParameters;
        public int StrongSignFlags;
    }
}
