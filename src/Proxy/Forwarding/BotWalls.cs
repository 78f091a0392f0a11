using Microsoft.AspNetCore.Http;

namespace MyAdChoices.Proxy;

/// <summary>The marks by which Cloudflare, AWS WAF, Vercel, DataDome and Akamai show that they take the client for a bot.</summary>
internal static class BotWalls
{
    public static bool Sent(HttpResponse response)
    {
        var headers = response.Headers;
        return response.StatusCode != StatusCodes.Status200OK
            && (headers["cf-mitigated"] == "challenge"
                || headers["x-vercel-mitigated"] == "challenge"
                || headers["x-amzn-waf-action"].ToString() is "challenge" or "captcha"
                || (response.StatusCode == StatusCodes.Status403Forbidden && (headers.ContainsKey("x-datadome") || headers.Server == "AkamaiGHost")));
    }
}
