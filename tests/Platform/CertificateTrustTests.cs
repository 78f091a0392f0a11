using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MyAdChoices.Platform.Trust;
using static MyAdChoices.Platform.Tests.TestMachine;

namespace MyAdChoices.Platform.Tests;

[Platform("Linux")]
internal sealed class CertificateTrustTests
{
    private static readonly X509Certificate2 Authority = NewAuthority("MyAdChoices test CA");

    private TestMachine _test;

    private CertificateTrust Trust => new(_test.Machine, _test.DataFolder);

    [SetUp]
    public void CreateMachine() => _test = new TestMachine("certutil", "install", "rm");

    [TearDown]
    public void DeleteMachine() => _test.Dispose();

    [OneTimeTearDown]
    public void DisposeAuthority() => Authority.Dispose();

    [Test]
    public void Each_native_snap_and_flatpak_database_is_trusted_reported_and_restored()
    {
        string[] databases =
        [
            ".pki/nssdb", ".local/share/pki/nssdb", "snap/chromium/current/.pki/nssdb", ".var/app/com.google.Chrome/data/pki/nssdb",
            ".mozilla/firefox/a b.default", ".config/mozilla/firefox/x.default", "snap/firefox/common/.mozilla/firefox/s.default",
            ".var/app/org.mozilla.firefox/.mozilla/firefox/f.default", "elsewhere/più",
        ];
        foreach (var database in databases)
        {
            Certutil(database, "-N", "--empty-password");
        }

        File.WriteAllText(_test.PathOf("home/.mozilla/firefox/profiles.ini"),
            $"\uFEFF[Profile0]\r\nIsRelative=0\r\nPath={_test.PathOf("home/elsewhere/più")}\r\n");

        var steps = TrustBrowsers(Authority);
        Assert.That(steps.Select(step => step.State), Is.All.EqualTo(StepState.Done).And.Exactly(databases.Length).Items);
        foreach (var database in databases)
        {
            Assert.That(steps.Select(step => step.Title), Has.Some.Contains($"(~/{database})"));
            Assert.That(Certutil(database, "-L"), Does.Match(@"myadchoices-\w+-\w+ +C,,"));
        }

        Assert.That(TrustBrowsers(Authority).Select(step => step.State), Is.All.EqualTo(StepState.Unchanged));
        Assert.That(Trust.Examine(Authority).Count(finding => finding.Detail == "trusted"), Is.EqualTo(databases.Length));

        Apply(Trust.PlanUntrust(Authority));
        Assert.That(databases.Select(database => Certutil(database, "-L")), Has.None.Contains("myadchoices"));
        Assert.That(Trust.PlanUntrust(Authority).Select(step => step.State), Is.All.EqualTo(StepState.Unchanged));
    }

    [Test]
    public void A_store_that_only_claims_to_have_changed_is_a_failure()
    {
        Certutil(".pki/nssdb", "-N", "--empty-password");
        void Ignoring(string verb)
        {
            File.Delete(_test.PathOf("bin/certutil"));
            _test.StandIn("bin/certutil", $"[ $3 = {verb} ] && exit 0\nexec {Real("certutil")} \"$@\"");
        }

        Ignoring("-A");
        Assert.That(TrustBrowsers(Authority).Single(), Has.Property("State").EqualTo(StepState.Failed).And.Property("Detail").Contains("did not keep"));

        Ignoring("-D");
        TrustBrowsers(Authority);
        Assert.That(Apply(Trust.PlanUntrust(Authority))[0], Has.Property("State").EqualTo(StepState.Failed).And.Property("Detail").Contains("still holds"));
    }

    [Test]
    public void A_home_with_no_database_gets_one_and_is_left_as_it_was_found()
    {
        _ = Trust.PlanBrowserTrust(Authority, () => Authority).ToList();
        Assert.That(_test.EntriesOf("home"), Is.Empty, "planning changes nothing");

        TrustBrowsers(Authority);
        Assert.That(Certutil(".pki/nssdb", "-L"), Does.Contain("myadchoices"));

        Apply(Trust.PlanUntrust(existing: null));
        Assert.That(_test.EntriesOf("home"), Is.Empty);
    }

    [Test]
    public void Another_data_folders_authority_is_left_alone()
    {
        var other = NewAuthority("MyAdChoices other CA");
        var otherTrust = new CertificateTrust(_test.Machine, _test.Folder("other"), userOnly: true);
        TrustBrowsers(Authority);
        Apply(otherTrust.PlanBrowserTrust(other, () => other));

        Apply(Trust.PlanUntrust(Authority));

        Assert.That(otherTrust.Examine(other).Single().Status, Is.EqualTo(Health.Ok));
        Assert.That(Trust.Examine(Authority).First().Detail, Is.EqualTo("not trusted"));
    }

    [Test]
    public void A_successor_replaces_the_old_authority_only_where_that_was_trusted([Values("MyAdChoices test CA", "MyAdChoices new CA")] string name)
    {
        var successor = NewAuthority(name);
        TrustBrowsers(Authority);
        Certutil(".mozilla/firefox/later.default", "-N", "--empty-password");
        Assert.That(Trust.Examine(successor).First().Status, Is.EqualTo(Health.Problem));

        Assert.That(Apply(Trust.PlanReplacement(Authority, () => successor)).Single().State, Is.EqualTo(StepState.Done));

        Assert.That(Trust.Examine(successor).Take(2).Select(finding => finding.Detail), Is.EqualTo(new[] { "trusted", "not trusted" }));
        Assert.That(Certutil(".pki/nssdb", "-L").Split('\n'), Has.One.Contains("myadchoices"));
    }

    [Test]
    public void A_database_with_a_password_fails_with_instructions_and_the_next_is_still_done()
    {
        File.WriteAllText(_test.PathOf("password"), "secret\n");
        Certutil(".mozilla/firefox/a.locked", "-N", "-f", _test.PathOf("password"));
        Certutil(".mozilla/firefox/b.open", "-N", "--empty-password");

        var steps = TrustBrowsers(Authority);

        Assert.That(steps.Select(step => step.State), Is.EqualTo(new[] { StepState.Done, StepState.Failed, StepState.Done }));
        Assert.That(steps[1].Detail, Does.Contain("primary password"));
        Assert.That(Trust.Examine(Authority).ElementAt(1).Status, Is.Not.EqualTo(Health.Ok));
    }

    [Test]
    public void A_missing_certutil_names_its_package()
    {
        File.Delete(_test.PathOf("bin/certutil"));
        var step = TrustBrowsers(Authority).Single();
        Assert.That((step.State, _test.EntriesOf("home").Length), Is.EqualTo((StepState.Failed, 0)));
        Assert.That(step.Detail, Does.Contain("libnss3-tools"));
    }

    [Test]
    public void Firefox_without_a_profile_is_left_to_the_person()
    {
        _test.StandIn("bin/firefox");
        Assert.That(TrustBrowsers(Authority)[^1], Has.Property("State").EqualTo(StepState.Manual).And.Property("Detail").Contains("Start it once"));
    }

    [Test]
    public void Debians_own_program_bundles_the_authority_and_drops_it_again()
    {
        var (anchors, bundled) = (_test.Folder("root/usr/local/share/ca-certificates"), _test.Folder("root/etc/ssl/certs"));
        File.WriteAllText(Path.Combine(anchors, "company.crt"), NewAuthority("Company").ExportCertificatePem());
        File.WriteAllText(_test.PathOf("root/certs.conf"), "# none\n");
        _test.StandIn("root/usr/sbin/update-ca-certificates",
            $"exec {Real("update-ca-certificates")} --certsconf {_test.PathOf("root/certs.conf")} --certsdir {_test.Folder("root/share")} "
            + $"--localcertsdir {anchors} --etccertsdir {bundled} --hooksdir {_test.Folder("root/hooks")} \"$@\"");
        _test.Machine.Run(_test.PathOf("root/usr/sbin/update-ca-certificates")).OrThrow("");
        var before = _test.EntriesOf("root");

        Assert.That(Apply(Trust.PlanSystemTrust(Authority, () => Authority)).Single().State, Is.EqualTo(StepState.Done));
        Assert.That(File.ReadAllText(Path.Combine(bundled, "ca-certificates.crt")), Does.Contain(Authority.ExportCertificatePem()).And.Not.Contain("KEY"));

        Apply(Trust.PlanUntrust(Authority));
        Assert.That(File.ReadAllText(Path.Combine(bundled, "ca-certificates.crt")), Does.Not.Contain(Authority.ExportCertificatePem()));
        Assert.That(_test.EntriesOf("root"), Is.EqualTo(before));
    }

    [Test]
    public void A_failed_refresh_is_not_taken_for_trust_later()
    {
        _test.Folder("root/etc/pki/ca-trust/source/anchors");
        _test.StandIn("root/usr/bin/update-ca-trust", "echo 'read-only file system' >&2; exit 1");

        Assert.That(Apply(Trust.PlanSystemTrust(Authority, () => Authority)).Single().Detail, Does.Contain("read-only file system"));
        Assert.That(_test.Calls, Is.EqualTo(new[] { "update-ca-trust|extract" }));
        Assert.That(Trust.PlanSystemTrust(Authority, () => Authority).Single().State, Is.EqualTo(StepState.Pending));
    }

    [Test]
    public void A_failed_refresh_is_not_taken_for_a_removal_later()
    {
        _test.Folder("root/etc/pki/ca-trust/source/anchors");
        _test.StandIn("root/usr/bin/update-ca-trust");
        Apply(Trust.PlanSystemTrust(Authority, () => Authority));
        _test.StandIn("root/usr/bin/update-ca-trust", "exit 1");

        Assert.That(Apply(Trust.PlanUntrust(Authority))[^1].State, Is.EqualTo(StepState.Failed));
        Assert.That(Trust.PlanUntrust(Authority).Last().State, Is.EqualTo(StepState.Pending));
    }

    [Test]
    public void A_borrowed_home_plans_no_change_to_the_system_store()
    {
        _test.Variables.Remove(Machine.SystemRootVariable);
        _test.StandIn("bin/getent", "echo someone:x:1000:1000::/home/someone:/bin/sh");
        _test.StandIn("bin/sudo");
        Assert.That(Trust.PlanSystemTrust(Authority, () => Authority).Single().State, Is.EqualTo(StepState.Manual));
    }

    private static X509Certificate2 NewAuthority(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    private List<SetupStep> TrustBrowsers(X509Certificate2 authority) => Apply(Trust.PlanBrowserTrust(authority, () => authority));

    private string Certutil(string database, params string[] arguments) =>
        _test.Machine.Run("certutil", ["-d", "sql:" + _test.Folder("home/" + database), .. arguments]).OrThrow("");
}
