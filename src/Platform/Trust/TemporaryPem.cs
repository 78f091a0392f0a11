using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Platform.Trust;

/// <summary>A certificate, without its key, in a private folder where no other account can swap it before a program reads it.</summary>
internal sealed class TemporaryPem : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("myadchoices-");

    public TemporaryPem(X509Certificate2 certificate) => File.WriteAllText(Path, certificate.ExportCertificatePem() + "\n");

    public string Path => System.IO.Path.Combine(_folder.FullName, "authority.crt");

    public void Dispose() => _folder.Delete(recursive: true);
}
