using System.Collections.Immutable;

namespace MyAdChoices.Categorization;

/// <summary>The topics that a person has set for sites and advertisers. Held in memory; safe to share between threads.</summary>
public sealed class TopicCorrections
{
    private ImmutableSortedDictionary<string, string> _topics = ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    /// <summary>Site to topic id, in the order of the sites.</summary>
    public IReadOnlyDictionary<string, string> All => _topics;

    /// <exception cref="ArgumentException">The site is no host name, or the topic is no sub-topic.</exception>
    public void Set(string site, string topicId)
    {
        var (host, id) = Checked(site, topicId);
        ImmutableInterlocked.Update(ref _topics, topics => topics.SetItem(host, id));
    }

    /// <summary>Returns whether the site had a correction.</summary>
    public bool Remove(string site) => ImmutableInterlocked.Update(ref _topics, topics => topics.Remove(PageAddress.Parse(site).Site));

    /// <summary>Swaps in a whole set. If any entry is wrong, nothing changes.</summary>
    /// <exception cref="ArgumentException">A site is no host name, or a topic is no sub-topic.</exception>
    public void Replace(IReadOnlyDictionary<string, string> corrections) =>
        _topics = _topics.Clear().SetItems([.. corrections.Select(correction => Checked(correction.Key, correction.Value))]);

    /// <summary>The topic set for this host, or else for its nearest parent domain.</summary>
    public string? Find(string host)
    {
        var topics = _topics;
        return PageAddress.Parse(host).Domains().Select(topics.GetValueOrDefault).FirstOrDefault(topic => topic is not null);
    }

    private static KeyValuePair<string, string> Checked(string site, string topicId)
    {
        var host = PageAddress.Parse(site).Site;
        if (host.Length == 0)
        {
            throw new ArgumentException($"\"{site}\" is not a site. Give a domain, such as example.com.");
        }

        var taxonomy = Taxonomy.Bundled;
        if (taxonomy.Find(topicId) is not { } topic)
        {
            var remedy = taxonomy.Suggest(topicId) is { } meant ? $"Did you mean {meant}?" : "Run \"myadchoices topics\" to list them.";
            throw new ArgumentException($"\"{topicId}\" is not a topic. {remedy}");
        }

        if (Taxonomy.TopOf(topic.Id) == topic.Id)
        {
            var example = taxonomy.SubTopics.First(sub => Taxonomy.TopOf(sub.Id) == topic.Id).Id;
            throw new ArgumentException($"\"{topic.Id}\" is a top-level topic. Choose one of its sub-topics, such as {example}.");
        }

        return new(host, topic.Id);
    }
}
