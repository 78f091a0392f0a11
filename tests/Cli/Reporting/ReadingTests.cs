using System.Text.Json.Nodes;

namespace MyAdChoices.Cli.Tests.Reporting;

internal sealed class ReadingTests
{
    [Test]
    public async Task Rules_on_subjects_and_phrases_decide_inspected_and_imagined_ads()
    {
        await using var terminal = new Terminal();
        await terminal.JsonAsync("policy", "add", "block", "--subject", "alcohol", "--subject", "Gambling");
        await terminal.JsonAsync("policy", "add", "block", "--about", "hair loss");

        var inspected = await terminal.RunProgramAsync(Terminal.Executable, ["inspect", "ad", "--policy", terminal.Folder.PolicyFile], """
            {"id":1,"text":"Cheap flights and hotels in Rome, with a free beer","landing_domain":"www.yahoo.com","image":null}
            {"categories":[1366],"cattax":8}
            {"landing_domain":"a.test","landing_html":"<title>Going bald? Regrow thinning hair</title>"}
            {"text":"Your best bet for cheap flights"}
            {}
            {"image":"not base64!"}
            """);
        var rows = Array.ConvertAll(inspected.Lines, line => JsonNode.Parse(line));

        Assert.That(rows.Select(row => (bool?)row["masked"]), Is.EqualTo(new bool?[] { true, true, true, false, false, null }));
        Assert.That(rows[0].AsObject().Select(member => member.Key).Take(6), Is.EqualTo(["id", "topic", "topics", "subjects", "words", "masked"]));
        Assert.That((string)rows[0]["topics"][0]["id"], Does.StartWith("travel/"));
        Assert.That(rows[0]["subjects"].ToJsonString(), Is.EqualTo("""["alcohol"]"""));
        Assert.That((string)rows[1]["grounds"][0], Is.EqualTo("Gambling: 85% likely, from the categories in its bid"));
        Assert.That((string)rows[5]["problem"], Does.Contain("base64"));
        Assert.That((await terminal.RunAsync("policy", "test", "--text", "Stop hair loss")).Output, Does.StartWith("Masked").And.Contain("97% likely"));
    }
}
