using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace MyAdChoices.Platform.Trust;

/// <summary>A browser's certificate database, changed with <c>certutil</c>.</summary>
internal sealed partial class NssDatabase(Machine machine, string browser, string folder) : ITrustStore
{
    private const string ByHand =
        "If it has a primary password, import the output of `myadchoices ca export` as an authority in the browser's certificate settings.";

    private const string MadeByUs = "made-by-myadchoices";

    public string Name => $"{browser} ({machine.Abbreviate(folder)})";

    private bool Exists => File.Exists(Path.Combine(folder, "cert9.db"));

    public IReadOnlyList<TrustEntry> Entries() =>
    [
        .. List().Where(row => row.Nickname.Contains(CertificateTrust.Product, StringComparison.OrdinalIgnoreCase))
            .Select(row => new TrustEntry(row.Nickname, ThumbprintOf(row.Nickname), row.SslTrust.Contains('C', StringComparison.Ordinal))),
    ];

    public void Add(string label, X509Certificate2 authority)
    {
        RequireCertutil();
        if (!Exists)
        {
            Create();
        }

        using var pem = new TemporaryPem(authority);

        // "C,," trusts it for web sites, and not for mail or code. The empty password file stops certutil from prompting.
        Certutil("-A", "-n", label, "-t", "C,,", "-i", pem.Path, "-f", "/dev/null").OrThrow(ByHand);
    }

    public void Remove(TrustEntry entry)
    {
        Certutil("-D", "-n", entry.Label, "-f", "/dev/null").OrThrow("Delete the MyAdChoices authority in the browser's certificate settings.");
        DeleteIfOursAndEmpty();
    }

    [GeneratedRegex(@"^(?<nickname>\S.*?)\s+(?<ssl>[a-zA-Z]*),[a-zA-Z]*,[a-zA-Z]*\s*$", RegexOptions.Multiline)]
    private static partial Regex ListedCertificate();

    private List<(string Nickname, string SslTrust)> List() => !Exists ? [] :
    [
        .. ListedCertificate().Matches(Certutil("-L").OrThrow("Start the browser once to repair its database, then try again."))
            .Select(row => (row.Groups["nickname"].Value, row.Groups["ssl"].Value)),
    ];

    private string ThumbprintOf(string nickname)
    {
        using var certificate = X509Certificate2.CreateFromPem(Certutil("-L", "-a", "-n", nickname).OrThrow("Close the browser and try again."));
        return certificate.Thumbprint;
    }

    private void Create()
    {
        var firstMade = folder;
        while (!Directory.Exists(Path.GetDirectoryName(firstMade)))
        {
            firstMade = Path.GetDirectoryName(firstMade)!;
        }

        var isNew = !Directory.Exists(folder);
        _ = OperatingSystem.IsWindows()
            ? Directory.CreateDirectory(folder)
            : Directory.CreateDirectory(folder, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        Certutil("-N", "--empty-password").OrThrow("Start the browser once, then try again.");
        if (isNew)
        {
            File.WriteAllText(Path.Combine(folder, MadeByUs), firstMade);
        }
    }

    /// <summary>A database that was made only to hold the CA goes with it, unless the browser has since stored anything there.</summary>
    private void DeleteIfOursAndEmpty()
    {
        var marker = Path.Combine(folder, MadeByUs);
        if (!File.Exists(marker) || List().Count > 0
            || !Certutil("-K", "-f", "/dev/null").Everything.Contains("no keys found", StringComparison.Ordinal))
        {
            return;
        }

        var firstMade = File.ReadAllText(marker);
        foreach (var name in new[] { "cert9.db", "key4.db", "pkcs11.txt", MadeByUs })
        {
            File.Delete(Path.Combine(folder, name));
        }

        var made = folder;
        while (made.Length >= firstMade.Length && !Directory.EnumerateFileSystemEntries(made).Any())
        {
            Directory.Delete(made);
            made = Path.GetDirectoryName(made)!;
        }
    }

    private ProgramResult Certutil(params string[] arguments)
    {
        RequireCertutil();
        return machine.Run("certutil", ["-d", "sql:" + folder, .. arguments]);
    }

    private void RequireCertutil() => _ = machine.FindProgram("certutil") ?? throw new SetupException(
        "certutil is not installed. Install libnss3-tools (Debian, Ubuntu), nss-tools (Fedora), mozilla-nss-tools (openSUSE) or nss (Arch), "
        + "then run this again.");
}
