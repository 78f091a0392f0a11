using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;

namespace MyAdChoices.EndToEnd.Tests.Harness;

/// <summary>What a test needs of a tab in either browser.</summary>
/// <param name="EvaluateAsync">For an expression that gives a string.</param>
internal sealed record Tab(Func<string, Task> GoToAsync, Func<string, Task<string>> EvaluateAsync, Func<Task<Screen>> ScreenAsync);

/// <summary>A headless Firefox behind the product, driven by WebDriver BiDi one command at a time.</summary>
internal sealed class Firefox : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly TemporaryFolder _profile = new();
    private readonly ClientWebSocket _socket = new() { Options = { Proxy = null } };
    private readonly SemaphoreSlim _turn = new(1);
    private Process? _process;

    /// <param name="trustedPem">Goes into Firefox's own store. Without it, any certificate is accepted.</param>
    public static async Task<Firefox> StartAsync(int proxyPort, string? trustedPem = null)
    {
        var firefox = new Firefox();
        try
        {
            await (trustedPem is null ? Task.CompletedTask : firefox.TrustAsync(trustedPem));
            await firefox.ConnectAsync(proxyPort, acceptInsecureCerts: trustedPem is null);
            return firefox;
        }
        catch
        {
            await firefox.DisposeAsync();
            throw;
        }
    }

    public async Task<Tab> OpenWindowAsync()
    {
        var context = (await SendAsync("browsingContext.create", new { type = "window" })).GetProperty("context").GetString();
        await SendAsync("browsingContext.setViewport", new { context, viewport = new { width = 1280, height = 900 } });
        return new Tab(
            url => SendAsync("browsingContext.navigate", new { context, url, wait = "complete" }),
            async expression => (await SendAsync("script.evaluate", new { expression, target = new { context }, awaitPromise = true }))
                .GetProperty("result").GetProperty("value").GetString()!,
            () => Eventually.ReadAsync(() => TryCaptureAsync(context), screen => screen is not null, "a screenshot"));
    }

    public async ValueTask DisposeAsync()
    {
        _socket.Dispose();
        _turn.Dispose();
        _process?.Kill(entireProcessTree: true);
        await (_process?.WaitForExitAsync() ?? Task.CompletedTask);
        _process?.Dispose();
        _profile.Dispose();
    }

    // Firefox gives up while a frame is moving to a process of its own.
    private async Task<Screen?> TryCaptureAsync(string? context)
    {
        try
        {
            return new Screen((await SendAsync("browsingContext.captureScreenshot", new { context })).GetProperty("data").GetBytesFromBase64());
        }
        catch (InvalidOperationException refusal) when (refusal.Message.Contains("Unable to capture", StringComparison.Ordinal))
        {
            return null;
        }
    }

    private async Task TrustAsync(string pem)
    {
        await File.WriteAllTextAsync(_profile.File("ca.pem"), pem);
        string[][] steps = [["-N", "--empty-password"], ["-A", "-n", "MyAdChoices", "-t", "C,,", "-i", _profile.File("ca.pem")]];
        foreach (var step in steps)
        {
            using var certutil = Process.Start("certutil", [.. step, "-d", $"sql:{_profile.Path}"]);
            await certutil.WaitForExitAsync().WaitAsync(Patience);
            Assert.That(certutil.ExitCode, Is.Zero);
        }
    }

    private async Task ConnectAsync(int proxyPort, bool acceptInsecureCerts)
    {
        await File.WriteAllTextAsync(_profile.File("user.js"), """
            user_pref("network.proxy.failover_direct", false);
            user_pref("network.proxy.allow_bypass", false);
            user_pref("network.dns.forceResolve", "127.0.0.1");
            user_pref("extensions.enabledScopes", 0);
            """);
        _process = Process.Start(new ProcessStartInfo(
            TestChromium.OnPath("firefox-esr", "firefox") ?? "firefox", ["--headless", "--no-remote", "--profile", _profile.Path, "--remote-debugging-port=0"])
        {
            Environment = { ["HOME"] = _profile.Path },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var address = new TaskCompletionSource<string>();
        _process.ErrorDataReceived += (_, line) => _ = line.Data?.Split("BiDi listening on ") is [_, var url] && address.TrySetResult(url);
        _process.BeginErrorReadLine();
        _process.BeginOutputReadLine();
        await _socket.ConnectAsync(new Uri($"{await address.Task.WaitAsync(Patience)}/session"), CancellationToken.None);
        var proxy = new { proxyType = "manual", httpProxy = $"127.0.0.1:{proxyPort}", sslProxy = $"127.0.0.1:{proxyPort}" };
        await SendAsync("session.new", new { capabilities = new { alwaysMatch = new { acceptInsecureCerts, proxy } } });
    }

    private async Task<JsonElement> SendAsync(string method, object @params)
    {
        await _turn.WaitAsync();
        try
        {
            using var deadline = new CancellationTokenSource(Patience);
            await _socket.SendAsync(JsonSerializer.SerializeToUtf8Bytes(new { id = 1, method, @params }), WebSocketMessageType.Text, true, deadline.Token);
            await using var message = WebSocketStream.CreateReadableMessageStream(_socket);
            var reply = await JsonSerializer.DeserializeAsync<JsonElement>(message, cancellationToken: deadline.Token);
            return reply.TryGetProperty("result", out var result) ? result : throw new InvalidOperationException($"Firefox refused {method}: {reply}");
        }
        finally
        {
            _turn.Release();
        }
    }
}
