using Microsoft.AspNetCore.Http;
using MyAdChoices.Engine.Interception;

namespace MyAdChoices.Engine.Tests.Interception;

internal sealed class RequestKindTests
{
    private const string Browser = "User-Agent: Mozilla/5.0 Firefox/140.0|";
    private const string Html = "Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8|";

    [TestCase("User-Agent: curl/8.0|Sec-Fetch-Dest: document", RequestKind.Page)]
    [TestCase("Sec-Fetch-Dest: iframe", RequestKind.Frame)]
    [TestCase(Browser + Html + "Upgrade-Insecure-Requests: 1", RequestKind.Page)]
    [TestCase(Browser + Html + "Upgrade-Insecure-Requests: 1|Referer: http://a.test/", RequestKind.Document)]
    [TestCase(Browser + Html, RequestKind.Page)]
    [TestCase(Browser + Html + "Referer: http://a.test/", RequestKind.Resource)]
    [TestCase(Browser + "Accept: text/html", RequestKind.Resource)]
    [TestCase(Browser + "Accept: text/html, application/xhtml+xml", RequestKind.Resource)]
    [TestCase(Html + "User-Agent: Scrapy/2.11", RequestKind.Resource)]
    [TestCase(Browser + Html + "Upgrade-Insecure-Requests: 1|Sec-Fetch-Mode: cors", RequestKind.Resource)]
    [TestCase("User-Agent: Java/17|Accept: text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", RequestKind.Resource)]
    public void Only_a_browser_s_navigation_is_a_page(string headers, RequestKind kind)
    {
        var request = new HeaderDictionary();
        foreach (var header in headers.Split('|', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(": ", 2)))
        {
            request[header[0]] = header[1];
        }

        Assert.That(RequestKinds.KindOf(request), Is.EqualTo(kind));
    }
}
