using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Platform.Trust;

/// <summary>The roots that every account shares: a folder of certificates, and a program that bundles them. Changed through sudo.</summary>
internal sealed class LinuxSystemStore : ITrustStore
{
    private const string Remedy = "Browsers do not need this store: add --user-only to leave it out.";

    // Debian and Ubuntu; Fedora and Red Hat; Arch; openSUSE.
    private static readonly (string Anchors, string[] Refresh)[] Layouts =
    [
        ("usr/local/share/ca-certificates", ["update-ca-certificates"]),
        ("etc/pki/ca-trust/source/anchors", ["update-ca-trust", "extract"]),
        ("etc/ca-certificates/trust-source/anchors", ["update-ca-trust", "extract"]),
        ("etc/pki/trust/anchors", ["update-ca-certificates"]),
    ];

    private readonly Machine _machine;
    private readonly string? _otherRoot;
    private readonly string? _anchors;
    private readonly string[]? _refresh;

    public LinuxSystemStore(Machine machine)
    {
        _machine = machine;
        _otherRoot = machine.Variable(Machine.SystemRootVariable);
        (_anchors, _refresh) = Layouts.Select(layout => (Anchors: Path.Combine(_otherRoot ?? "/", layout.Anchors), layout.Refresh))
            .FirstOrDefault(layout => Directory.Exists(layout.Anchors));
    }

    public string Name => _anchors is null ? "the system store" : $"the system store ({_anchors}, for every account)";

    /// <summary>Why the CA is not added for the person, and what they can do; null when it can be.</summary>
    public string? Obstacle =>
        _anchors is null ? "No known store was found. Browsers do not need it; for other programs, give them the output of `myadchoices ca export`."
        : _otherRoot is not null ? null
        : !HomeIsTheAccountsOwn() ? $"HOME is not this account's own folder, so nothing outside it is changed. {ByHand}"
        : !_machine.IsPrivileged && _machine.FindProgram("sudo") is null ? $"It needs root, and sudo is not installed. {ByHand}"
        : null;

    private string ByHand =>
        $"Browsers do not need it. To add it, save `myadchoices ca export` as {_anchors}/myadchoices.crt "
        + $"and run `{string.Join(' ', _refresh!)}` as root.";

    public IReadOnlyList<TrustEntry> Entries() => _anchors is null ? [] :
    [
        .. Directory.GetFiles(_anchors, CertificateTrust.Product + "*.crt")
            .Select(file => new TrustEntry(Path.GetFileNameWithoutExtension(file), ThumbprintOf(file))),
    ];

    public void Add(string label, X509Certificate2 authority)
    {
        Install(label, authority);
        try
        {
            Refresh();
        }
        catch (SetupException)
        {
            // Left in place, the file would pass for trust the next time.
            AsRoot("rm", "-f", FileOf(label));
            throw;
        }
    }

    public void Remove(TrustEntry entry)
    {
        using var authority = entry.Thumbprint is null ? null : X509CertificateLoader.LoadCertificateFromFile(FileOf(entry.Label));
        AsRoot("rm", "-f", FileOf(entry.Label));
        try
        {
            // Without --fresh, Debian's program leaves a dangling link behind.
            Refresh(_refresh![0] == "update-ca-certificates" ? ["--fresh"] : []);
        }
        catch (SetupException) when (authority is not null)
        {
            // The bundle still trusts it, and only the file tells the next run so.
            Install(entry.Label, authority);
            throw;
        }
    }

    private static string? ThumbprintOf(string file)
    {
        try
        {
            using var certificate = X509CertificateLoader.LoadCertificateFromFile(file);
            return certificate.Thumbprint;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private string FileOf(string label) => Path.Combine(_anchors!, label + ".crt");

    private void Install(string label, X509Certificate2 authority)
    {
        using var pem = new TemporaryPem(authority);
        AsRoot("install", "-m", "644", pem.Path, FileOf(label));
    }

    private void Refresh(params string[] options)
    {
        // The machine's own program would rebuild the machine's own bundle, so another root must bring its own.
        string[] folders = ["usr/sbin", "usr/bin", "sbin"];
        var program = folders.Select(folder => Path.Combine(_otherRoot ?? "/", folder, _refresh![0])).FirstOrDefault(File.Exists)
            ?? throw new SetupException($"{_refresh![0]} is not installed. Install the ca-certificates package. {Remedy}");
        AsRoot([program, .. _refresh![1..], .. options]);
    }

    private void AsRoot(params string[] command)
    {
        string[] sudo = _machine.IsPrivileged || _otherRoot is not null ? [] : Console.IsInputRedirected ? ["sudo", "-n", "--"] : ["sudo", "--"];
        string[] line = [.. sudo, .. command];
        _machine.Run(line[0], line[1..]).OrThrow(Remedy);
    }

    /// <summary>Someone who points HOME elsewhere is trying the product out, and expects it to stay in there.</summary>
    private bool HomeIsTheAccountsOwn()
    {
        var fields = _machine.FindProgram("getent") is null ? [] : _machine.Run("getent", "passwd", Environment.UserName).Output.Split(':');
        return fields.Length > 5 && fields[5].TrimEnd('/') == _machine.Home.TrimEnd('/');
    }
}
