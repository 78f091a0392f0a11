using System.Runtime.Versioning;
using Serilog.Core;

namespace MyAdChoices.Storage.Tests;

internal sealed class DataFolderTests : HistoryFixture
{
    [Test]
    [Platform("Linux")]
    [SupportedOSPlatform("linux")]
    public void Nothing_in_the_folder_is_open_to_other_accounts()
    {
        File.SetUnixFileMode(Folder.Path, (UnixFileMode)0b111_101_101);
        var data = DataFolder.Open(Folder.Path);
        using var held = data.TryLock();
        using var store = HistoryStore.Open(data.HistoryFile, Clock, Logger.None);
        store.SaveAd(Samples.Ad(1) with { Reason = data.Token + data.DrawKey.Length });
        store.Flush();

        var entries = Directory.GetFileSystemEntries(data.Path).Append(data.Path);
        Assert.That(entries.Where(entry => ((int)File.GetUnixFileMode(entry) & 0b111_111) != 0), Is.Empty);
    }

    [Test]
    [Platform("Linux")]
    [SupportedOSPlatform("linux")]
    public void A_folder_shared_by_every_account_is_refused_and_left_open()
    {
        const UnixFileMode Shared = UnixFileMode.StickyBit | (UnixFileMode)0b111_111_111;
        File.SetUnixFileMode(Folder.Path, Shared);
        Assert.That(() => DataFolder.Open(Folder.Path), Throws.TypeOf<IOException>().With.Message.Contains("shared by every account"));
        Assert.That(File.GetUnixFileMode(Folder.Path), Is.EqualTo(Shared));
    }

    [Test]
    public void A_file_in_the_way_gives_cause_and_remedy([Values("file", "file/below")] string name)
    {
        File.WriteAllText(Folder.File("file"), "");
        Assert.That(() => DataFolder.Open(Folder.File(name)), Throws.TypeOf<IOException>().With.Message.Contains("--data-dir"));
    }

    [Test]
    public async Task Racing_first_users_agree_on_one_token()
    {
        using var start = new Barrier(8);
        var tokens = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
            () =>
            {
                var data = DataFolder.Open(Folder.Path);
                start.SignalAndWait();
                return data.Token;
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)));

        Assert.That(tokens.Distinct().Single(), Has.Length.EqualTo(64).And.Not.EqualTo(Convert.ToHexStringLower(DataFolder.Open(Folder.Path).DrawKey)));
    }

    [Test]
    public void A_damaged_token_is_replaced([Values("", "short", "\0\0\0")] string content)
    {
        File.WriteAllText(Folder.File("token"), content);
        var token = DataFolder.Open(Folder.Path).Token;
        Assert.That(token, Has.Length.EqualTo(64).And.EqualTo(File.ReadAllText(Folder.File("token"))));
    }

    [Test]
    public void A_forgotten_site_is_blanked_in_a_log_that_is_being_written()
    {
        var data = DataFolder.Open(Folder.Path);
        var log = Path.Combine(data.LogsFolder, "myadchoices_001.log");
        using (var writer = new StreamWriter(new FileStream(log, FileMode.Append, FileAccess.Write, FileShare.ReadWrite)) { AutoFlush = true })
        {
            writer.Write("Started\nwww.Clinic.test\n");
            data.ForgetInLogs("clinic.test");
            writer.Write("Stopped");
        }

        Assert.That(File.ReadAllLines(log).Select(line => line.Trim()), Is.EqualTo(new[] { "Started", "", "Stopped" }));
    }

    [Test]
    public void Forgetting_spares_other_programs_logs()
    {
        var data = DataFolder.Open(Folder.Path);
        var log = Path.Combine(data.LogsFolder, "theirs.log");
        File.WriteAllText(log, "kept");
        data.ForgetInLogs(site: null);
        Assert.That(File.ReadAllText(log), Is.EqualTo("kept"));
    }

    [Test]
    public void Only_the_temporary_files_of_a_killed_process_are_swept_away()
    {
        string[] files = [Folder.File($"pauses.json.{Guid.NewGuid():N}.tmp"), Folder.File($"policy.json.{Guid.NewGuid():N}.tmp"), Folder.File("my.tmp")];
        Array.ForEach(files, file => File.WriteAllText(file, "clinic.test"));
        File.SetLastWriteTimeUtc(files[0], DateTime.UtcNow.AddHours(-1));
        File.SetLastWriteTimeUtc(files[2], DateTime.UtcNow.AddHours(-1));

        DataFolder.Open(Folder.Path);

        Assert.That(FilesHolding("clinic.test"), Is.EquivalentTo(files[1..]));
    }

    [Test]
    public void The_lock_has_one_holder_at_a_time()
    {
        var data = DataFolder.Open(Folder.Path);
        using (var first = data.TryLock())
        {
            Assert.That(first, Is.Not.Null);
            Assert.That(DataFolder.Open(Folder.Path).TryLock(), Is.Null);
        }

        using var second = data.TryLock();
        Assert.That(second, Is.Not.Null);
    }
}
