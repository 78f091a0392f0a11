using System.IO.Enumeration;
using System.Text.Json;
using System.Text.RegularExpressions;
using MyAdChoices.DemoWeb;

namespace MyAdChoices.EndToEnd.Tests.Installation;

/// <summary>What a package must hold. <c>scripts/test-packages.sh</c> runs these on the installed tool and on the unpacked archive.</summary>
internal sealed class PackageTests
{
    [Test]
    public async Task It_masks_a_blocked_ad_and_loads_its_native_libraries()
    {
        await using var rig = await Rig.StartAsync(prepare: product => product.RunAsync("policy", "add", "block", "--topic", "health-fitness"));
        await using var page = await rig.OpenAsync(rig.Web.ShowcaseUrl((Delivery.Native, "brightmolar.test"), (Delivery.Native, "lanternhotels.test")));

        await Screen.ExpectAsync(page, "#slot-0 a", Badge.Plain, masked: true);
        await Screen.ExpectAsync(page, "#slot-1 a", Badge.Plain, masked: false);
        Assert.That((await Screen.LookAsync(page, "#slot-0 a")).Is(Badge.Plain, masked: true));

        if (OperatingSystem.IsLinux())
        {
            using var account = new Account();
            var doctor = await account.RunProductAsync("doctor", "--data-dir", rig.Product.DataDir);
            Assert.That(doctor.Output.Split('\n'), Has.Exactly(2).StartsWith("ok       Native library").And.Some.Contains("Proxy port: listening"));
            Assert.That(doctor.Output, Does.Contain("ok       OCR: starts"));
        }
    }

    [Test]
    public void Every_package_that_ships_is_in_the_notices()
    {
        var notices = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "THIRD-PARTY-NOTICES.md"));
        var listed = Regex.Matches(notices, @"`([\w.*]+)`").Select(name => name.Groups[1].Value).ToList();
        using var dependencies = JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "myadchoices.deps.json")));
        var shipped = dependencies.RootElement.GetProperty("libraries").EnumerateObject()
            .Where(library => library.Value.GetProperty("type").GetString() == "package").Select(library => library.Name.Split('/')[0]).ToList();

        Assert.That(shipped, Does.Contain("LiteDB"));
        Assert.That(shipped.Where(package => !listed.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, package))), Is.Empty);
    }
}
