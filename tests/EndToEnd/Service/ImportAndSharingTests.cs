using System.Net;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using MyAdChoices.DemoWeb;
using MyAdChoices.Population;
using Serilog.Core;

namespace MyAdChoices.EndToEnd.Tests.Service;

public class ImportAndSharingTests
{
    [Test]
    public async Task Imported_history_is_summarised_shared_and_withdrawn([Values] bool withServiceRunning)
    {
        using var folder = new TemporaryFolder();
        await using var web = await DemoWebServer.StartAsync();
        await using var server = await PopulationServer.StartAsync(
            new(folder.File("server"), new IPEndPoint(IPAddress.Loopback, 0)), TimeProvider.System, Logger.None);
        await using var product = new Product(web, "Detection:MinPages=5");
        product.MapHost("127.0.0.1", server.Address.Port);
        WriteTennisHistory(folder.File("History"), visits: 300);
        if (withServiceRunning)
        {
            await product.StartAsync();
        }

        Assert.That(await product.RunAsync("history", "import", folder.Path), Does.Contain("Imported 300 visits"));
        using var again = JsonDocument.Parse(await product.RunAsync("history", "import", folder.File("History"), "--json"));
        Assert.That(again.RootElement.GetProperty("known").GetInt32(), Is.EqualTo(300));

        Assert.That(await product.RunAsync("population", "join", $"{server.Address}", "--dry-run"), Does.Contain("Sports 100%").And.Not.Contain("racket"));
        Assert.That(server.Contributors, Is.Zero);
        await product.RunAsync("population", "join", $"{server.Address}", "--yes");
        Assert.That(server.Contributors, Is.EqualTo(1));
        await product.RunAsync("population", "leave");
        Assert.That(server.Contributors, Is.Zero);
    }

    private static void WriteTennisHistory(string path, int visits)
    {
        using var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        database.Open();
        using var command = new SqliteCommand("""
            CREATE TABLE urls AS SELECT 1 id, 'https://racket.test/' url, 'Tennis: the Wimbledon final goes to a fifth set' title;
            CREATE TABLE visits AS WITH hours(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM hours WHERE n < $visits)
            SELECT 1 url, $now - n * 3600000000 visit_time, 0x30000000 transition FROM hours;
            """, database);
        command.Parameters.AddWithValue("$visits", visits);
        command.Parameters.AddWithValue("$now", DateTimeOffset.UtcNow.ToFileTime() / 10);
        command.ExecuteNonQuery();
    }
}
