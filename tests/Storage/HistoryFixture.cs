using System.Text;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace MyAdChoices.Storage.Tests;

/// <summary>A folder and a clock for each test.</summary>
internal abstract class HistoryFixture
{
    protected TemporaryFolder Folder { get; private set; }

    protected FakeTimeProvider Clock { get; private set; }

    protected string HistoryPath => Folder.File("history.db");

    [SetUp]
    public void CreateFolder() => (Folder, Clock) = (new TemporaryFolder(), new FakeTimeProvider(Samples.Start));

    [TearDown]
    public void DeleteFolder() => Folder.Dispose();

    protected HistoryStore Open() => HistoryStore.Open(HistoryPath, Clock, Logger.None);

    protected void StoreAds(int count)
    {
        using var store = Open();
        for (var number = 0; number < count; number++)
        {
            store.SaveAd(Samples.Ad(number));
        }
    }

    protected string[] FilesHolding(string text) => [.. Directory.GetFiles(Folder.Path).Where(file =>
    {
        using var reader = new StreamReader(new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
        return reader.ReadToEnd().Contains(text, StringComparison.OrdinalIgnoreCase);
    })];
}
