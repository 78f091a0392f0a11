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
            "\"event\" must be visit, untracked-ad, ad or reset.",
            "interest-based", "not-interest-based", "retargeted",
        }));
        Assert.That((double)rows[3]["error"], Is.InRange(0.001, 0.1));
    }

    [Test]
    public void Trace_reads_text_gives_chances_and_starts_a_new_person_at_a_reset()
    {
        static string Ad(string kind, string text) => $$"""{"event":"{{kind}}","selector":"googlesyndication.com","text":"{{text}}"}""";
        const string Hotels = "Book hotel rooms: five-star hotels and resorts with free cancellation";
        const string Insulin = "Diabetes care: insulin, blood sugar tests and doctors who treat diabetes";

        var rows = Answer(DetectionInspections.Trace(new DetectionOptions { Model = DetectionModel.Mixture }),
        [
            .. Enumerable.Repeat("""{"event":"visit","site":"a.test","topic":"travel/hotels","trackers":["doubleclick.net"],"time":1700000000}""", 5),
            .. Enumerable.Repeat(Ad("untracked-ad", Insulin), 50),
            Ad("ad", Hotels), Ad("ad", Insulin),
            """{"event":"visit","site":"a.test","time":"soon"}""",
            """{"event":"reset"}""",
            Ad("ad", Hotels),
        ]);

        Assert.That(rows.Select(row => (string)row["class"]), Is.EqualTo(new[] { "interest-based", "not-interest-based", null, "undecided" }));
        Assert.That((string)rows[0]["reason"], Does.Contain("of what Google saw you read"));
        Assert.That(new[] { (double)rows[1]["chance"], 0.1, 0.6, (double)rows[0]["chance"] }, Is.Ordered);
        Assert.That((string)rows[2]["problem"], Does.StartWith("\"time\" must be a date"));
    }

    private static JsonObject[] Answer(Func<JsonElement, JsonObject> answer, params string[] rows)
    {
        using var output = new StringWriter();
        InspectRows.Answer(new StringReader(string.Join('\n', rows)), output, answer);
        return [.. output.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line).AsObject())];
    }
}
