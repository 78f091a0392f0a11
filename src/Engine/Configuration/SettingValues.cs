using System.Collections;
using System.Globalization;

namespace MyAdChoices.Engine.Configuration;

/// <summary>The raw text of each setting and the place that gave it, so that an error can name both.</summary>
internal sealed class SettingValues
{
    private const string VariablePrefix = "MYADCHOICES_";
    private const string CommandLine = "--set";

    private readonly Dictionary<string, (string Value, string Source)> _values = new(StringComparer.OrdinalIgnoreCase);

    public static SettingValues Read(string? settingsFile, IDictionary variables, IEnumerable<string> overrides)
    {
        var values = new SettingValues();
        foreach (var (key, value) in SettingsFile.ReadDefaults())
        {
            values._values[key] = (value, "the defaults");
        }

        foreach (var file in new[] { Path.Combine(AppContext.BaseDirectory, SettingsFile.Name), settingsFile }.Where(File.Exists))
        {
            foreach (var (key, value) in SettingsFile.Read(file!))
            {
                values.Set(key, value, file!);
            }
        }

        // Variables without a section, such as MYADCHOICES_DATA_DIR, are not settings.
        foreach (var name in variables.Keys.OfType<string>().Where(name => name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase)))
        {
            var key = name[VariablePrefix.Length..].Replace("__", ":", StringComparison.Ordinal);
            if (key.Contains(':') || values._values.ContainsKey(key = key.Replace('_', ':')))
            {
                values.Set(key, variables[name] as string ?? "", $"the variable {name}");
            }
        }

        foreach (var pair in overrides)
        {
            if (pair.Split('=', 2) is not [var key, var value])
            {
                throw new SettingsException($"--set {pair} has no value. Write it as Key=Value, such as --set Revisit:Ratio=0.5.", fromCommandLine: true);
            }

            values.Set(key, value, CommandLine);
        }

        return values;
    }

    public SettingValues With(string key, string value)
    {
        var copy = new SettingValues();
        foreach (var (known, entry) in _values)
        {
            copy._values[known] = entry;
        }

        copy.Set(key, value, "your change");
        return copy;
    }

    public string? Text(string key) => _values[key].Value is { Length: > 0 } text ? text : null;

    public int Whole(string key, int least, int most) =>
        int.TryParse(Text(key), NumberStyles.Integer, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Wrong(key, $"a whole number from {least} to {most}");

    public double Number(string key, double least, double most) =>
        double.TryParse(Text(key), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
            ? number
            : throw Wrong(key, $"a number from {least} to {most}, with a point for decimals");

    public T Choice<T>(string key, params (string Name, T Value)[] choices) =>
        Array.FindIndex(choices, choice => choice.Name.Equals(Text(key), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? choices[index].Value
            : throw Wrong(key, string.Join(" or ", choices.Select(choice => choice.Name)));

    public SettingsException Wrong(string key, string expected, string? relatedKey = null)
    {
        var (value, source) = _values[key];
        var fromCommandLine = source == CommandLine || (relatedKey is not null && _values[relatedKey].Source == CommandLine);
        return new SettingsException($"The setting {key} is \"{value}\" (from {source}). Use {expected}.", fromCommandLine);
    }

    public bool IsNamedAndFromCommandLine(string message) =>
        _values.Any(setting => setting.Value.Source == CommandLine && message.Contains(setting.Key, StringComparison.OrdinalIgnoreCase));

    private void Set(string key, string value, string source)
    {
        key = key.Trim();
        if (!_values.ContainsKey(key))
        {
            var nearest = _values.Keys.MaxBy(known => SharedLetterPairs(known, key));
            throw new SettingsException($"There is no setting \"{key}\" (from {source}). Did you mean {nearest}?", source == CommandLine);
        }

        _values[key] = (value.Trim(), source);
    }

    private static double SharedLetterPairs(string known, string typed) =>
        Enumerable.Range(0, known.Length - 1).Count(at => typed.Contains(known.Substring(at, 2), StringComparison.OrdinalIgnoreCase))
        / (double)(known.Length + typed.Length);
}
