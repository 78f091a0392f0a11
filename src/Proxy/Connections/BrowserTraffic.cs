namespace MyAdChoices.Proxy;

/// <summary>When a browser last came through. One that has fallen back to direct connections gives no other sign of it.</summary>
internal sealed class BrowserTraffic(TimeProvider time)
{
    private long _lastTicks;

    public DateTimeOffset? Last => Volatile.Read(ref _lastTicks) is > 0 and var ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;

    public void Note(bool isBrowser)
    {
        if (isBrowser)
        {
            Volatile.Write(ref _lastTicks, time.GetUtcNow().UtcTicks);
        }
    }
}
