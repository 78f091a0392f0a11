using System.ComponentModel;
using System.Globalization;
using System.Runtime.InteropServices;

namespace MyAdChoices.Platform.Desktop;

/// <summary>WinINET's settings for the LAN connection, which Edge, Chrome and Firefox follow. The mode is its flags.</summary>
internal sealed partial class WindowsProxySettings : IProxySettings
{
    private const int Direct = 1, ManualProxy = 2, ScriptAddress = 4;
    private const int FlagsOption = 1, ScriptOption = 4, FlagsAsShownOption = 10;
    private const int Refresh = 37, SettingsChanged = 39, PerConnection = 75;

    public string Name => "Windows";

    public ProxyChoice Read()
    {
        // The plain flags hide "detect automatically" on networks where detection failed, and restoring them would switch it off.
        // Microsoft advises falling back on them where the others are unknown.
        var flags = (int)(Query(FlagsAsShownOption) ?? Query(FlagsOption) ?? throw new Win32Exception());
        var script = (nint)(Query(ScriptOption) ?? throw new Win32Exception());
        try
        {
            return new(flags.ToString(CultureInfo.InvariantCulture), Marshal.PtrToStringUni(script) is { Length: > 0 } address ? address : null);
        }
        finally
        {
            Marshal.FreeHGlobal(script);
        }
    }

    public ProxyChoice Using(string address) => new((Direct | ScriptAddress).ToString(CultureInfo.InvariantCulture), address);

    public bool NamesAProxy(ProxyChoice choice) => (Flags(choice.Mode) & (ManualProxy | ScriptAddress)) != 0;

    public void WriteMode(string? mode) => Set(FlagsOption, Flags(mode));

    public unsafe void WriteScript(string? script)
    {
        fixed (char* address = script ?? "")
        {
            Set(ScriptOption, (long)address);
        }
    }

    private static int Flags(string? mode) => int.TryParse(mode, CultureInfo.InvariantCulture, out var flags) ? flags : Direct;

    private static unsafe long? Query(int id)
    {
        var option = new Option { Id = id };
        var list = new OptionList { Size = sizeof(OptionList), Count = 1, Options = (nint)(&option) };
        var size = list.Size;
        return InternetQueryOptionW(0, PerConnection, &list, ref size) ? option.Value : null;
    }

    private static unsafe void Set(int id, long value)
    {
        var option = new Option { Id = id, Value = value };
        var list = new OptionList { Size = sizeof(OptionList), Count = 1, Options = (nint)(&option) };
        if (!InternetSetOptionW(0, PerConnection, &list, list.Size))
        {
            throw new Win32Exception();
        }

        // Tells running browsers.
        _ = InternetSetOptionW(0, SettingsChanged, null, 0) && InternetSetOptionW(0, Refresh, null, 0);
    }

    [LibraryImport("wininet.dll", SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static unsafe partial bool InternetQueryOptionW(nint session, int option, OptionList* buffer, ref int size);

    [LibraryImport("wininet.dll", SetLastError = true)]
    [DefaultDllImportSearchPaths(DllImportSearchPath.System32)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static unsafe partial bool InternetSetOptionW(nint session, int option, OptionList* buffer, int size);

    /// <summary>INTERNET_PER_CONN_OPTIONW on 64-bit Windows. The value is a union of a number and a pointer.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct Option
    {
        public int Id;
        public long Value;
    }

    /// <summary>INTERNET_PER_CONN_OPTION_LISTW.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct OptionList
    {
        public int Size;
        public nint Connection;
        public int Count;
        public int FailedOption;
        public nint Options;
    }
}
