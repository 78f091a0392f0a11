using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Platform.Trust;

/// <summary>The person's own roots, which Edge, Chrome and Firefox all read. Windows asks before each change, and needs no elevation.</summary>
internal sealed class WindowsRootStore : ITrustStore
{
    public string Name => "your Windows certificate store";

    public IReadOnlyList<TrustEntry> Entries()
    {
        using var store = new X509Store(StoreName.Root, StoreLocation.CurrentUser, OpenFlags.ReadOnly);
        return
        [
            .. store.Certificates.Where(root => root.Subject.Contains(CertificateTrust.Product, StringComparison.OrdinalIgnoreCase))
                .Select(root => new TrustEntry(root.FriendlyName, root.Thumbprint)),
        ];
    }

    public void Add(string label, X509Certificate2 authority)
    {
        // A copy without the private key, which the store would otherwise link to.
        using var root = X509CertificateLoader.LoadCertificate(authority.RawData);
        if (OperatingSystem.IsWindows())
        {
            root.FriendlyName = label;
        }

        using var store = new X509Store(StoreName.Root, StoreLocation.CurrentUser, OpenFlags.ReadWrite);
        store.Add(root);
    }

    public void Remove(TrustEntry entry)
    {
        using var store = new X509Store(StoreName.Root, StoreLocation.CurrentUser, OpenFlags.ReadWrite);
        store.RemoveRange([.. store.Certificates.Where(root => root.Thumbprint == entry.Thumbprint)]);
    }
}
