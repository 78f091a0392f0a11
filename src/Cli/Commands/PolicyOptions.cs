using System.CommandLine;
using MyAdChoices.Categorization;
using MyAdChoices.Cli.Framework;
using MyAdChoices.Detection;
using MyAdChoices.Policies;

namespace MyAdChoices.Cli.Commands;

/// <summary>A rule's conditions on the command line.</summary>
internal sealed class PolicyOptions
{
    private readonly Option<string[]> _topics = Topic<string[]>("An id or a name; a top-level topic covers its sub-topics. See `myadchoices topics`.");
    private readonly Option<string[]> _subjects = Subject($"Whatever the topic: {string.Join(", ", Subjects.All.Select(subject => subject.Id))}.");
    private readonly Option<string[]> _about = Named<string[]>("--about", "TEXT", "Your own words, matched by word and by meaning. Put quotes around several words.");
    private readonly Option<string[]> _classes = Class<string[]>("interest-based (a block also covers retargeted), retargeted, not-interest-based or undecided.");
    private readonly Option<string[]> _selectors = Domain<string[]>("--selector", "The company that chose the ad.");
    private readonly Option<string[]> _advertisers = Domain<string[]>("--advertiser", "The site that the ad leads to.");
    private readonly Option<string[]> _sites = Domain<string[]>("--site", "The site that carries the ad.");
    private readonly Option<string?> _minBits = Number("--min-bits", "Only when the selector's picture of you is at least this unique, in bits.");
    private readonly Option<string?> _minPercentile = Number("--min-percentile", "The same as a percentile, 0 to 100. Needs a population server.");

    public static Argument<string> Action(string description)
    {
        var action = new Argument<string>("ACTION") { Description = description, HelpName = "block|allow" };
        action.CompletionSources.Add("block", "allow");
        return action;
    }

    public static Option<T> Topic<T>(string description)
    {
        var option = Named<T>("--topic", "TOPIC", description);
        option.CompletionSources.Add(_ => Taxonomy.Bundled.TopLevel.Concat(Taxonomy.Bundled.SubTopics).Select(topic => topic.Id));
        return option;
    }

    public static Option<string[]> Subject(string description)
    {
        var option = Named<string[]>("--subject", "SUBJECT", description);
        option.CompletionSources.Add([.. Subjects.All.Select(subject => subject.Id)]);
        return option;
    }

    public static Option<T> Class<T>(string description)
    {
        var option = Named<T>("--class", "CLASS", description);
        option.CompletionSources.Add([.. Enum.GetValues<AdClass>().Select(AdClassNames.ToName)]);
        return option;
    }

    public static Option<T> Domain<T>(string name, string description) => Named<T>(name, "DOMAIN", description);

    public static Option<string?> Number(string name, string description) => Named<string?>(name, "NUMBER", description);

    /// <summary>A value that cannot be accepted was typed wrongly: exit code 2.</summary>
    public static T AsUsage<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (PolicyException failure)
        {
            throw new UsageException(failure.Message);
        }
    }

    public void AddTo(Command command) =>
        Array.ForEach<Option>([_topics, _subjects, _about, _classes, _selectors, _advertisers, _sites, _minBits, _minPercentile], command.Add);

    public RuleDraft Draft(string action, ParseResult arguments) => new(action)
    {
        Topics = arguments.GetValue(_topics) ?? [],
        Subjects = arguments.GetValue(_subjects) ?? [],
        About = arguments.GetValue(_about) ?? [],
        Classes = arguments.GetValue(_classes) ?? [],
        Selectors = arguments.GetValue(_selectors) ?? [],
        Advertisers = arguments.GetValue(_advertisers) ?? [],
        Sites = arguments.GetValue(_sites) ?? [],
        MinBits = arguments.GetValue(_minBits),
        MinPercentile = arguments.GetValue(_minPercentile),
    };

    // An option left without its value must be an error: dropping the condition would widen the rule.
    private static Option<T> Named<T>(string name, string valueName, string description) =>
        new(name) { Description = description, HelpName = valueName, Arity = typeof(T).IsArray ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne };
}
