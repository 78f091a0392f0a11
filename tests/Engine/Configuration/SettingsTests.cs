using System.Collections;
using System.Text;
using MyAdChoices.Detection;
using MyAdChoices.Engine.Configuration;

namespace MyAdChoices.Engine.Tests.Configuration;

internal sealed class SettingsTests
{
    private TemporaryFolder _folder;

    private string SettingsPath => _folder.File("appsettings.json");

    [SetUp]
    public void MakeFolder() => _folder = new TemporaryFolder();

    [TearDown]
    public void RemoveFolder() => _folder.Dispose();

    [Test]
    public void The_defaults_are_the_documented_ones()
    {
        var settings = Settings.Load(null, []);

        Assert.That(
            (settings.ProxyPort, settings.DashboardPort, settings.RevisitRatio, settings.Scenario, settings.Model, settings.MinPages, settings.MaxPages, settings.AutoUpdateLists),
            Is.EqualTo((8470, 8471, 0.25, Scenario.Baseline, DetectionModel.Mixture, 87, 3915, true)));
    }

    [Test]
    public void The_command_line_beats_a_variable_which_beats_the_file()
    {
        File.WriteAllText(SettingsPath, """{ "Proxy": { "Port": 1 }, "Dashboard": { "Port": 2 }, "Detection": { "MinPages": 3 } }""");
        var variables = new Hashtable { ["MYADCHOICES_Proxy__Port"] = "4", ["MYADCHOICES_DASHBOARD__PORT"] = "5", ["MYADCHOICES_DATA_DIR"] = "x" };

        var values = SettingValues.Read(SettingsPath, variables, ["proxy:port=6"]);

        Assert.That((values.Text("Proxy:Port"), values.Text("Dashboard:Port"), values.Text("Detection:MinPages")), Is.EqualTo(("6", "5", "3")));
    }

    [Test]
    public void A_file_reads_the_same_however_it_was_saved([Values("utf-8", "utf-16", "utf-16BE")] string encoding)
    {
        File.WriteAllText(SettingsPath, "// mine\r\n{ \"revisit\": { \"ratio\": \"0.5\", },\r\n \"Lists\": { \"Files\": [\"é.txt\", \"b.txt\"] }, }", Encoding.GetEncoding(encoding));

        var settings = Settings.Load(SettingsPath, []);

        Assert.That(settings.RevisitRatio, Is.EqualTo(0.5));
        Assert.That(settings.ListFiles, Is.EqualTo(new[] { "é.txt", "b.txt" }));
    }

    [TestCase("Revisit:Ratio=2", "from 0 to 1")]
    [TestCase("Revisit:Ratio=0,5", "a point for decimals")]
    [TestCase("Revisit:Ratio=NaN", "from 0 to 1")]
    [TestCase("Proxy:Port=http", "whole number")]
    [TestCase("Proxy:Port=8471", "other than Dashboard:Port")]
    [TestCase("Detection:MaxPages=5", "no greater than Detection:MaxPages")]
    [TestCase("Detection:Scenario=worried", "baseline or paranoid")]
    [TestCase("Revisit:Ration=1", "Did you mean Revisit:Ratio?")]
    [TestCase("Revisit:Ratio", "Key=Value")]
    public void A_wrong_setting_names_its_remedy(string setting, string remedy)
    {
        var failure = Assert.Throws<SettingsException>(() => Settings.Load(null, [setting]));

        Assert.That(failure.Message, Does.Contain(remedy));
        Assert.That(failure.FromCommandLine, Is.True);
    }

    [Test]
    public void A_broken_file_names_its_line()
    {
        File.WriteAllText(SettingsPath, "{\n  \"Proxy\": {\n    \"Port\" 1\n  }\n}");

        Assert.That(() => Settings.Load(SettingsPath, []), Throws.TypeOf<SettingsException>().With.Message.Contains("line 3"));
    }

    [TestCase("")]
    [TestCase("{ /* keep me */ }")]
    [TestCase("{ /* keep me */ \"Detection\": { \"Scenario\": \"baseline\" } }")]
    [TestCase("{ /* keep me */ \"Detection\": {} }")]
    public void A_change_is_saved_and_comments_stay(string before)
    {
        File.WriteAllText(SettingsPath, before);

        SettingsFile.Write(SettingsPath, "Detection:Scenario", "paranoid");
        SettingsFile.Write(SettingsPath, "Revisit:Ratio", "0.1");
        SettingsFile.Write(SettingsPath, "Revisit:Ratio", "0.75");

        var settings = Settings.Load(SettingsPath, []);
        Assert.That((settings.Scenario, settings.RevisitRatio), Is.EqualTo((Scenario.Paranoid, 0.75)));
        Assert.That(File.ReadAllText(SettingsPath).Contains("keep me", StringComparison.Ordinal), Is.EqualTo(before.Length > 0));
    }
}
