using System.Text;
using System.Text.Json;
using MyAdChoices.Engine.PageChannel;

namespace MyAdChoices.Engine.Tests.PageChannel;

internal sealed class MessageTests
{
    private static readonly string Id = new('a', 32);

    [TestCase("")]
    [TestCase("null")]
    [TestCase("{}")]
    [TestCase("[1]")]
    [TestCase("""{"type":7,"url":"https://a.test/"}""")]
    [TestCase("""{"type":"verdict","url":"https://a.test/"}""")]
    [TestCase("""{"type":"sighting","url":"https://a.test/"}""")]
    [TestCase("""{"url":"file:///etc/passwd"}""")]
    [TestCase("""{"url":"https://a.test/","page":"../x"}""")]
    [TestCase("""{"url":"https://a.test/","links":[null]}""")]
    [TestCase("""{"url":"https://a.test/","sighting":{}}""")]
    [TestCase("""{"url":"https://a.test/","description":{"title":"x"}}""")]
    public void A_malformed_report_is_refused(string json) => Assert.That(Report.Parse(Encoding.UTF8.GetBytes(json), "https://a.test", default), Is.Null);

    [TestCase(250_000, true)]
    [TestCase(250_001, false)]
    public void A_creative_has_a_size_limit(int length, bool accepted)
    {
        var report = Parse(new { url = "https://a.test/", sighting = new { id = Id, clicks = Array.Empty<string>(), html = new string('x', length), text = "" } }, "https://a.test");

        Assert.That(report is not null, Is.EqualTo(accepted));
    }

    [TestCase("https://clinic.test", true)]
    [TestCase("https://clinic.tes", false)]
    [TestCase("https://snoop.test", false)]
    [TestCase("null", false)]
    public void Only_its_own_origin_can_speak_for_a_page(string origin, bool believed) =>
        Assert.That(Parse(new { url = "https://clinic.test/", page = Id, top = true }, origin).Sender.IsPage, Is.EqualTo(believed));

    [TestCase("""{"type":"left","url":"https://a.test/","hosts":[]}""", typeof(LeftMessage))]
    [TestCase("""{"url":"https://a.test/","left":true,"type":"navigated"}""", typeof(NavigatedMessage))]
    [TestCase("""{"url":"https://a.test/","hosts":["b.test"]}""", typeof(HostsMessage))]
    [TestCase("""{"url":"https://a.test/","hello":true}""", typeof(QuestionMessage))]
    public void The_type_names_the_kind_and_a_page_from_before_an_upgrade_is_still_understood(string json, Type kind) =>
        Assert.That(Report.Parse(Encoding.UTF8.GetBytes(json), "https://a.test", default).Message, Is.TypeOf(kind));

    private static Report Parse(object report, string origin) => Report.Parse(JsonSerializer.SerializeToUtf8Bytes(report), origin, default);
}
