using MyAdChoices.Detection;
using MyAdChoices.Engine;
using MyAdChoices.Engine.Reports;
using MyAdChoices.Policies;

namespace MyAdChoices.Dashboard.Api;

/// <summary>Reads values as a rule would. A wrong one is an <see cref="ArgumentException"/>, which the API answers with status 400.</summary>
internal static class TypedValues
{
    public static string Topic(string text) => Checked(() => PolicyReport.Values.Topic(text));

    public static AdClass Class(string text) => Checked(() => RuleValues.Class(text));

    /// <summary>A name that the history knows is taken as it is: it may have no dot, or come from an earlier public suffix list.</summary>
    public static string Site(AdEngine engine, string text)
    {
        var name = text.Trim().ToLowerInvariant();
        return engine.Pauses.Current.Any(pause => pause.Site == name) || engine.Queries.Knows(name)
            ? name
            : Checked(() => RuleValues.OneSite(text, engine.Lists.Current.Suffixes));
    }

    private static T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (PolicyException failure)
        {
            throw new ArgumentException(failure.Message, failure);
        }
    }
}
