using System.Text.Json;
using MyAdChoices.Engine.History;

namespace MyAdChoices.Engine.Judging;

/// <summary>The readings of landing pages that outlast a restart. They hold chances and no text.</summary>
/// <param name="needsText">Whether a rule looks for the person's own words in landing pages, which a kept reading cannot serve.</param>
/// <param name="keepsWords">False when not even the gist of a text may be stored.</param>
internal sealed class KeptLandings(ReadingCache cache, Func<bool> needsText, Func<bool> keepsWords)
{
    public int Mark => cache.Mark;

    public LandingReading? Find(Uri address, TimeSpan maxAge) =>
        !needsText() && cache.Find(address.AbsoluteUri, maxAge) is { } json ? JsonSerializer.Deserialize<LandingReading>(json) : null;

    public void Keep(int mark, Uri address, LandingReading page)
    {
        if (page.Reading is { } reading)
        {
            cache.Keep(mark, address.AbsoluteUri, JsonSerializer.Serialize(keepsWords() ? page : page with { Reading = reading with { Gist = null } }));
        }
    }
}
