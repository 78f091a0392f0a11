using System.Globalization;
using System.Text.RegularExpressions;
using MyAdChoices.Cli.Framework;

namespace MyAdChoices.Cli.Commands;

internal static partial class Durations
{
    /// <summary>Reads "30m", "1h30m", "1.5 hours" and the like. A number alone is minutes.</summary>
    /// <exception cref="UsageException">It is no duration.</exception>
    public static double Seconds(string typed)
    {
        var text = typed.Trim().ToLowerInvariant();
        var match = Parts().Match(text.All(char.IsAsciiDigit) ? $"{text}m" : text);
        if (!match.Success)
        {
            var remedy = text.Contains('.') && !char.IsAsciiDigit(text[0]) ? "To pause on one site, put --site before it." : "Write it like 30m, 2h, 1h30m or 7d.";
            throw new UsageException($"\"{typed}\" is not a duration. {remedy}");
        }

        return match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures, (number, unit) =>
            double.Parse(number.Value.Replace(',', '.'), CultureInfo.InvariantCulture) * unit.Value[0] switch
            {
                's' => 1,
                'm' => TimeSpan.SecondsPerMinute,
                'h' => TimeSpan.SecondsPerHour,
                'd' => TimeSpan.SecondsPerDay,
                _ => 7 * TimeSpan.SecondsPerDay,
            }).Sum();
    }

    [GeneratedRegex(@"^((?<number>[0-9]{1,12}([.,][0-9]{1,2})?) *(?<unit>[smhdw]|(sec|second|min|minute|hr|hour|day|week)s?) *)+$")]
    private static partial Regex Parts();
}
