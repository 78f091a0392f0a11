using MyAdChoices.Detection;
using MyAdChoices.Policies;
using MyAdChoices.Proxy;
using Serilog.Events;

namespace MyAdChoices.Engine.Configuration;

/// <summary>Every setting, checked. The defaults are in <c>appsettings.json</c>.</summary>
public sealed record Settings
{
    private readonly SettingValues _values;

    private Settings(SettingValues values)
    {
        _values = values;
        ProxyPort = values.Whole("Proxy:Port", 0, ushort.MaxValue);
        DashboardPort = values.Whole("Dashboard:Port", 0, ushort.MaxValue);
        Upstream = new UpstreamOptions(values.Text("Upstream:HostMap"), values.Text("Upstream:TrustedCaFile"), values.Text("Upstream:Proxy"));
        ListFiles = values.Text("Lists:Files")?.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];
        AutoUpdateLists = values.Choice("Lists:AutoUpdate", ("true", true), ("false", false));
        RevisitRatio = values.Number("Revisit:Ratio", 0, 1);
        RevisitBrowser = values.Text("Revisit:Browser");
        RevisitSiteGap = TimeSpan.FromSeconds(values.Number("Revisit:SiteGapSeconds", 0, 86_400));
        RevisitConsent = values.Choice(
            "Revisit:Consent", ("refuse", ConsentChoice.Refuse), ("accept", ConsentChoice.Accept), ("leave", ConsentChoice.Leave));
        Scenario = values.Choice("Detection:Scenario", ("baseline", Scenario.Baseline), ("paranoid", Scenario.Paranoid));
        Model = values.Choice(
            "Detection:Model", ("mixture", DetectionModel.Mixture), ("page-aware", DetectionModel.PageAware), ("paper", DetectionModel.Paper));
        MinPages = values.Whole("Detection:MinPages", 1, 100_000);
        MaxPages = values.Whole("Detection:MaxPages", 1, 100_000);
        KeepHistory = TimeSpan.FromDays(values.Whole("History:KeepDays", 1, 36_500));
        KeepAdWords = values.Choice("History:KeepAdWords", ("true", true), ("false", false));
        Strictness = values.Choice("Policy:Strictness", ("cautious", Strictness.Cautious), ("balanced", Strictness.Balanced));
        MuteVideoAds = values.Choice("Video:MuteAds", ("true", true), ("false", false));
        LogLevel = values.Choice("Log:Level", ("debug", LogEventLevel.Debug), ("information", LogEventLevel.Information), ("warning", LogEventLevel.Warning));

        if (MinPages > MaxPages)
        {
            throw values.Wrong("Detection:MinPages", $"a number no greater than Detection:MaxPages ({MaxPages})", "Detection:MaxPages");
        }

        if (ProxyPort != 0 && ProxyPort == DashboardPort)
        {
            throw values.Wrong("Proxy:Port", "a port other than Dashboard:Port", "Dashboard:Port");
        }
    }

    public int ProxyPort { get; }

    public int DashboardPort { get; }

    public UpstreamOptions Upstream { get; }

    public IReadOnlyList<string> ListFiles { get; }

    public bool AutoUpdateLists { get; }

    public double RevisitRatio { get; }

    public string? RevisitBrowser { get; }

    public TimeSpan RevisitSiteGap { get; }

    public ConsentChoice RevisitConsent { get; }

    public Scenario Scenario { get; }

    public DetectionModel Model { get; }

    public int MinPages { get; }

    public int MaxPages { get; }

    public TimeSpan KeepHistory { get; }

    /// <summary>Whether an ad's record keeps the start of its own words.</summary>
    public bool KeepAdWords { get; }

    public Strictness Strictness { get; }

    /// <summary>Whether ad videos start muted while the policy blocks anything.</summary>
    public bool MuteVideoAds { get; }

    public LogEventLevel LogLevel { get; }

    public DetectionOptions Detection => new()
    {
        Scenario = Scenario,
        Model = Model,
        MinPages = MinPages,
        MaxPages = MaxPages,
        MisreadRate = Categorization.Categorizer.MisreadRate,
    };

    /// <summary>Reads the bundled file, <paramref name="settingsFile"/> if it exists, the variables, then <paramref name="overrides"/> (<c>Key=Value</c>).</summary>
    public static Settings Load(string? settingsFile, IEnumerable<string> overrides) =>
        new(SettingValues.Read(settingsFile, Environment.GetEnvironmentVariables(), overrides));

    /// <summary>The proxy parses its own settings; this tells where a wrong one came from.</summary>
    internal Upstream OpenUpstream()
    {
        try
        {
            return new Upstream(Upstream);
        }
        catch (FormatException failure)
        {
            throw new SettingsException(failure.Message, _values.IsNamedAndFromCommandLine(failure.Message));
        }
    }

    internal Settings With(string key, string value) => new(_values.With(key, value));
}
