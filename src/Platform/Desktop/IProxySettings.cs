namespace MyAdChoices.Platform.Desktop;

/// <summary>The two settings that choose a PAC file, as a desktop spells them. Null stands for a setting that is not set.</summary>
internal sealed record ProxyChoice(string? Mode, string? Script);

/// <summary>One desktop's proxy settings.</summary>
internal interface IProxySettings
{
    string Name { get; }

    ProxyChoice Read();

    /// <summary>The choice that makes the desktop use the PAC file at <paramref name="address"/>.</summary>
    ProxyChoice Using(string address);

    bool NamesAProxy(ProxyChoice choice);

    void WriteMode(string? mode);

    void WriteScript(string? script);
}
