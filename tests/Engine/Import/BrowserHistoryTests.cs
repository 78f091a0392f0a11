using System.Runtime.InteropServices;
using MyAdChoices.Engine.Import;

namespace MyAdChoices.Engine.Tests.Import;

public class BrowserHistoryTests
{
    private static readonly DateTimeOffset Now = new(2026, 3, 1, 12, 0, 0, TimeSpan.Zero);

    private TemporaryFolder _folder;

    private string FilePath => _folder.File("it's; a=history");

    [SetUp]
    public void Start() => _folder = new TemporaryFolder();

    [TearDown]
    public void Stop() => _folder.Dispose();

    [Test]
    public void Chromium_gives_the_pages_of_the_period_without_frames_reloads_or_redirect_hops()
    {
        BrowserFiles.WriteChromium(FilePath,
            ("https://rail.test/night", "Night trains", Now.AddHours(-3), BrowserFiles.ChromiumLink),
            ("https://short.test/x", "", Now.AddHours(-2), 0x10000001),
            ("https://hop.test/", "", Now.AddHours(-2), 0x80000001),
            ("https://shop.test/", null, Now.AddHours(-2), unchecked((int)0xA0000001)),
            ("https://frame.test/", "", Now.AddHours(-1), BrowserFiles.ChromiumLink + 3),
            ("https://rail.test/night", "", Now.AddHours(-1), BrowserFiles.ChromiumLink + 8),
            ("file:///notes.html", "", Now.AddHours(-1), BrowserFiles.ChromiumLink),
            ("https://old.test/", "", Now.AddDays(-31), BrowserFiles.ChromiumLink),
            ("https://future.test/", "", Now.AddDays(1), BrowserFiles.ChromiumLink));
        var before = File.ReadAllBytes(FilePath);

        Assert.That(Read(), Is.EqualTo(new BrowserVisit[]
        {
            new("https://shop.test/", null, Now.AddHours(-2)),
            new("https://rail.test/night", "Night trains", Now.AddHours(-3)),
        }));
        Assert.That(File.ReadAllBytes(FilePath), Is.EqualTo(before));
    }

    [Test]
    public void A_running_Firefox_gives_its_newest_pages_too()
    {
        using var firefox = BrowserFiles.OpenFirefox(FilePath,
            ("https://short.test/x", Now.AddHours(-3), 1, 0),
            ("https://shop.test/", Now.AddHours(-3), 6, 1),
            ("https://rail.test/", Now.AddHours(-2), 1, 2),
            ("https://rail.test/timetable.pdf", Now.AddHours(-1), 7, 3),
            ("https://rail.test/", Now.AddHours(-1), 9, 0));

        Assert.That(Read().Select(visit => (visit.Url, visit.Time)),
            Is.EqualTo(new[] { ("https://rail.test/", Now.AddHours(-2)), ("https://shop.test/", Now.AddHours(-3)) }));
    }

    [TestCase("CREATE TABLE cookies (name)", "holds no browsing history")]
    [TestCase("CREATE TABLE history_items (url)", "Safari")]
    [TestCase("CREATE TABLE urls (id); CREATE TABLE visits (id)", "laid out in a way")]
    [TestCase("CREATE TABLE urls (id); CREATE VIEW visits AS SELECT 1", "holds no browsing history")]
    public void Another_database_is_named_as_such(string sql, string cause)
    {
        BrowserFiles.Open(FilePath, sql).Dispose();

        AssertRefused(cause);
    }

    [Test]
    public void A_missing_empty_foreign_cut_or_locked_file_names_the_cause()
    {
        AssertRefused("does not exist");
        File.WriteAllText(FilePath, "");
        AssertRefused("is empty");
        File.WriteAllText(FilePath, "url,title\nhttps://rail.test/,Trains\n");
        AssertRefused("is not a browser's history database");

        File.Delete(FilePath);
        BrowserFiles.WriteChromium(FilePath, ("https://rail.test/", "", Now, BrowserFiles.ChromiumLink));
        using (var locked = new FileStream(FilePath, FileMode.Open, FileAccess.Write, FileShare.None))
        {
            AssertRefused("is locked by another program");
            locked.SetLength(5000);
        }

        AssertRefused("is damaged");
    }

    [TestCase("LINUX", "config/google-chrome/Profile 2/History", "home/snap/firefox/common/.mozilla/firefox/x.default/places.sqlite")]
    [TestCase("WINDOWS", "local/Microsoft/Edge/User Data/Default/History", "config/Mozilla/Firefox/Profiles/x.default/places.sqlite")]
    [TestCase("OSX", "home/Library/Application Support/Google/Chrome/Default/History",
        "home/Library/Application Support/Firefox/Profiles/x.default/places.sqlite")]
    public void Each_systems_profiles_are_found(string system, string chromium, string firefox)
    {
        string[] files = [Path.GetFullPath(_folder.File(chromium)), Path.GetFullPath(_folder.File(firefox))];
        foreach (var file in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file));
            File.WriteAllText(file, "");
        }

        Assert.That(BrowserHistoryLocator.FindAll(OSPlatform.Create(system), _folder.File("home"), _folder.File("config"), _folder.File("local")),
            Is.EqualTo(files));
    }

    private IReadOnlyList<BrowserVisit> Read() => BrowserHistoryReader.Read(FilePath, Now.AddDays(-30), Now);

    private void AssertRefused(string cause) =>
        Assert.That(Read, Throws.TypeOf<HistoryImportException>().With.Message.Contains(cause).And.Message.Contains(FilePath));
}
