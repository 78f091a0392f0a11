using System.ComponentModel;

namespace MyAdChoices.Engine.Revisits;

/// <summary>Starts a browser as a revisit would, to see whether it works. It loads no page.</summary>
public static class BrowserTrial
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);
    private static readonly byte[] Question = [.. """{"id":1,"method":"Target.createTarget","params":{"url":"about:blank"}}"""u8, 0];

    /// <summary>Null when it opens a blank tab; otherwise what went wrong, in its own words if it had any.</summary>
    /// <param name="profileFolder">It is made, and deleted again.</param>
    public static async Task<string?> FaultAsync(string executable, string profileFolder)
    {
        BrowserProcess browser;
        try
        {
            browser = BrowserProcess.Start(executable, profileFolder, BrowserSwitches.Common, keepComplaint: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or Win32Exception)
        {
            return failure.Message;
        }

        string? fault;
        try
        {
            fault = await OpensTabAsync(browser).WaitAsync(Limit) ? null : "it ended at once";
        }
        catch (TimeoutException)
        {
            fault = $"it did not answer within {Limit.TotalSeconds} seconds";
        }

        await browser.DisposeAsync();
        return fault is null ? null : browser.Complaint ?? fault;
    }

    private static async Task<bool> OpensTabAsync(BrowserProcess browser)
    {
        try
        {
            await browser.Commands.WriteAsync(Question);
            await browser.Commands.FlushAsync();
            var reply = new byte[1024];
            var length = await browser.Replies.ReadAsync(reply);
            return reply.AsSpan(0, length).IndexOf("targetId"u8) >= 0;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
