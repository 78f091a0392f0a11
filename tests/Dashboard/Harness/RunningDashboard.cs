using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;
using HtmlAgilityPack;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Configuration;
using MyAdChoices.Storage;

namespace MyAdChoices.Dashboard.Tests.Harness;

/// <summary>The dashboard over a real engine and data folder, without the proxy.</summary>
internal sealed class RunningDashboard : IAsyncDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly List<HttpClient> _clients = [];

    /// <summary>Bound and never listening, so the engine's own requests are refused on loopback.</summary>
    private readonly Socket _nowhere = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private DashboardServer _server;

    private RunningDashboard() => _nowhere.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public AdEngine Engine { get; private set; }

    public int Port => _server.Port;

    /// <summary>Signed in by a link. It follows redirects.</summary>
    public HttpClient Owner { get; private set; }

    /// <param name="historySize">See <see cref="SampleHistory"/>.</param>
    public static async Task<RunningDashboard> StartAsync(int historySize = 0, string? hostMap = null, Action<DataFolder>? prepare = null)
    {
        var dashboard = new RunningDashboard();
        var folder = DataFolder.Open(dashboard._folder.File("data"));
        SampleHistory.Write(folder, historySize);
        prepare?.Invoke(folder);
        var settings = Settings.Load(null, ["Lists:AutoUpdate=false", $"Upstream:HostMap={hostMap ?? $"*={dashboard._nowhere.LocalEndPoint}"}"]);
        dashboard.Engine = new AdEngine(folder, settings, Serilog.Core.Logger.None);
        dashboard._server = await DashboardServer.StartAsync(dashboard.Engine, 0);
        dashboard.Owner = dashboard.NewClient();
        await dashboard.Owner.GetStringAsync(dashboard.SignInUrl("/hide"));
        return dashboard;
    }

    /// <summary>On the same folder and port, so that cookies and links still lead here.</summary>
    public async Task RestartAsync()
    {
        var port = Port;
        await _server.DisposeAsync();
        await Engine.DisposeAsync();
        Engine = new AdEngine(Engine.Folder, Engine.Settings, Serilog.Core.Logger.None);
        _server = await DashboardServer.StartAsync(Engine, port);
    }

    public string SignInUrl(string path = "/") => DashboardServer.SignInUrl(Port, Engine.Folder.Token, path);

    public string Url(string path) => $"http://127.0.0.1:{Port}{path}";

    public HttpClient NewClient(string? token = null)
    {
        _clients.Add(new HttpClient(new SocketsHttpHandler { UseProxy = false, CookieContainer = new CookieContainer() }) { BaseAddress = new Uri(Url("/")) });
        _clients[^1].DefaultRequestHeaders.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        return _clients[^1];
    }

    /// <summary>The words of a page's main part.</summary>
    public async Task<string> ReadAsync(string path) => await TextOfAsync(await Owner.GetAsync(path));

    public async Task<string> FormTokenAsync(HttpClient? client = null) =>
        Parse(await (client ?? Owner).GetStringAsync("/hide")).SelectSingleNode("//input[@name='anti-forgery']").GetAttributeValue("value", "");

    /// <param name="fields">Each as <c>name=value</c>.</param>
    public async Task<HttpResponseMessage> PostAsync(string path, params string[] fields) =>
        await Owner.PostAsync(path, Form([$"anti-forgery={await FormTokenAsync()}", .. fields]));

    /// <summary>Sends a form, and gives the words of the page that follows.</summary>
    public async Task<string> SubmitAsync(string path, params string[] fields) => await TextOfAsync(await PostAsync(path, fields));

    public static FormUrlEncodedContent Form(params string[] fields) =>
        new(fields.Select(field => field.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1])));

    public static async Task<string> TextOfAsync(HttpResponseMessage response) =>
        string.Join(' ', WebUtility.HtmlDecode(Parse(await response.Content.ReadAsStringAsync()).SelectSingleNode("//main").InnerText)
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    public static HtmlNode Parse(string html)
    {
        var document = new HtmlDocument();
        document.LoadHtml(html);
        return document.DocumentNode;
    }

    public async ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        await _server.DisposeAsync();
        await Engine.DisposeAsync();
        _nowhere.Dispose();
        _folder.Dispose();
    }
}
