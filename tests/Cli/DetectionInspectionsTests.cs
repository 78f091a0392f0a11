using System.Text.Json;
using System.Text.Json.Nodes;
using MyAdChoices.Cli.Inspect;
using MyAdChoices.Detection;

namespace MyAdChoices.Cli.Tests;

public class DetectionInspectionsTests
{
    [Test]
    public void Solve_gives_the_test_its_error_and_the_uniqueness() =>
        Assert.That(Answer(DetectionInspections.Solve, """{"id":7,"pMin":[1,0],"pMax":[1,0],"q":[0,1],"population":[0.25,0.75]}""").Single().ToJsonString(),
            Is.EqualTo("""{"id":7,"d":[1,0],"error":0,"uniquenessBits":2}"""));

    [TestCase("""{"pMin":[0.9,0.9],"pMax":[1,1],"q":[0.5,0.5]}""", "infeasible")]
    [TestCase("""{"pMin":[1],"pMax":[1]}""", "no \"q\"")]
    [TestCase("""{"pMin":[1],"pMax":["1"],"q":[1]}""", "\"pMax\" must be an array of numbers")]
    [TestCase("""{"pMin":[1],"pMax":[1e999],"q":[1]}""", "pMax[0] is not a share")]
    public void Solve_gives_only_a_problem_for_a_bad_row(string row, string cause)
    {
        var (name, problem) = Answer(DetectionInspections.Solve, row).Single().Single();

        Assert.That($"{name}: {problem}", Does.StartWith("problem: ").And.Contains(cause));
    }

    [Test]
    public void Trace_answers_each_ad_and_each_bad_row()
    {
        static string Ad(string topic, string advertiser = "b.test") =>
            $$"""{"event":"ad","selector":"ads.test","pageTopic":"sports/tennis","topic":"{{topic}}","advertiser":"{{advertiser}}"}""";

        var rows = Answer(DetectionInspections.Trace(new DetectionOptions { MinPages = 2 }),
        [
            Ad("travel/trains"),
            .. Enumerable.Repeat("""{"event":"visit","site":"a.test","topic":"travel/trains","trackers":["Ads.test"]}""", 2),
            """{"event":"visit","site":"c.test"}""",
            .. Enumerable.Repeat("""{"event":"untracked-ad","selector":"ads.test","pageTopic":"sports/tennis","topic":"travel/hotels"}""", 50),
            """{"event":"visit","site":"a.test","topic":"travel"}""",
            """{"event":"click"}""",
            Ad("travel/trains"), Ad("travel/hotels"), Ad("", advertiser: "c.test"),
        ]);

        Assert.That(rows.Select(row => (string)(row["class"] ?? row["problem"])), Is.EqualTo(new[]
        {
            "undecided",
            "\"topic\" is not a sub-topic such as travel/trains. `myadchoices topics` lists them.",
            "\"event\" must be visit, untracked-ad or ad.",
            "interest-based", "not-interest-based", "retargeted",
        }));
        Assert.That((double)rows[3]["error"], Is.InRange(0.001, 0.1));
    }

    private static JsonObject[] Answer(Func<JsonElement, JsonObject> answer, params string[] rows)
    {
        using var output = new StringWriter();
        InspectRows.Answer(new StringReader(string.Join('\n', rows)), output, answer);
        return [.. output.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line).AsObject())];
    }
}
