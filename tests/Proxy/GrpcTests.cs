using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Security.Cryptography.X509Certificates;

namespace MyAdChoices.Proxy.Tests;

internal sealed class GrpcTests
{
    [Test]
    public async Task Calls_streams_and_errors_of_grpc_js_arrive_as_they_were_sent()
    {
        using var folder = new TemporaryFolder();
        var authority = CertificateAuthority.LoadOrCreate(folder.Path, TimeProvider.System);
        File.WriteAllText(folder.File("site.crt"), TestPki.Origin.ExportCertificatePem());
        File.WriteAllText(folder.File("site.key"), TestPki.LeafKeyPem);
        File.WriteAllText(folder.File("ca.crt"), authority.CertificatePem);
        using var node = Process.Start(new ProcessStartInfo("node", [Script(), "site.crt", "site.key", "ca.crt"])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["no_proxy"] = "", ["no_grpc_proxy"] = "" },
        });
        try
        {
            var port = await node.StandardOutput.ReadLineAsync().WaitAsync(Wire.Limit);
            Assert.That(port, Is.Not.Null, "Run `npm ci` in tests/npm/grpc.");
            await using var rig = await Rig.StartAsync(int.Parse(port, CultureInfo.InvariantCulture), options => options with { Authority = authority });

            await node.StandardInput.WriteLineAsync($"{rig.Proxy.Port}");
            var outcomes = await node.StandardOutput.ReadToEndAsync().WaitAsync(Wire.Limit);

            Assert.That(outcomes, Is.EqualTo("found\nNOT_FOUND: no such thing\nNOT_FOUND: no such thing\nfound\none\ntwo\nABORTED: enough\n"));
            Assert.That(rig.Hook.Urls, Has.Count.EqualTo(5), "The calls were read, not tunnelled.");
        }
        finally
        {
            node.Kill();
        }
    }

    private static string Script([CallerFilePath] string source = "") => Path.GetFullPath("../../npm/grpc/calls.js", source);
}
