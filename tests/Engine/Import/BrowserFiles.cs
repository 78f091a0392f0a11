using Microsoft.Data.Sqlite;

namespace MyAdChoices.Engine.Tests.Import;

/// <summary>Writes history databases with the columns that the browsers use.</summary>
internal static class BrowserFiles
{
    public const long ChromiumLink = 0x30000000;

    public static SqliteConnection Open(string path, string sql)
    {
        var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        database.Open();
        Run(database, sql);
        return database;
    }

    public static void WriteChromium(string path, params (string Url, string Title, DateTimeOffset Time, long Transition)[] visits)
    {
        using var database = Open(path, """
            CREATE TABLE urls (id INTEGER PRIMARY KEY, url LONGVARCHAR, title LONGVARCHAR);
            CREATE TABLE visits (id INTEGER PRIMARY KEY, url INTEGER NOT NULL, visit_time INTEGER NOT NULL, transition INTEGER NOT NULL);
            """);
        foreach (var (url, title, time, transition) in visits)
        {
            Run(database, "INSERT INTO urls VALUES (NULL, $0, $1); INSERT INTO visits VALUES (NULL, last_insert_rowid(), $2, $3)",
                url, title, time.ToFileTime() / 10, transition);
        }
    }

    /// <summary>Left open, as a running Firefox leaves it: locked, with its visits only in the write-ahead log.</summary>
    public static SqliteConnection OpenFirefox(string path, params (string Url, DateTimeOffset Time, int Type, int From)[] visits)
    {
        var database = Open(path, """
            PRAGMA locking_mode = EXCLUSIVE;
            PRAGMA journal_mode = WAL;
            CREATE TABLE moz_places (id INTEGER PRIMARY KEY, url LONGVARCHAR, title LONGVARCHAR);
            CREATE TABLE moz_historyvisits (id INTEGER PRIMARY KEY, from_visit INTEGER, place_id INTEGER, visit_date INTEGER, visit_type INTEGER);
            """);
        foreach (var (url, time, type, from) in visits)
        {
            Run(database, "INSERT INTO moz_places VALUES (NULL, $0, NULL); INSERT INTO moz_historyvisits VALUES (NULL, $1, last_insert_rowid(), $2, $3)",
                url, from, time.ToUnixTimeMilliseconds() * 1000, type);
        }

        return database;
    }

    private static void Run(SqliteConnection database, string sql, params object[] values)
    {
        using var command = new SqliteCommand(sql, database);
        command.Parameters.AddRange(values.Select((value, index) => new SqliteParameter($"${index}", value ?? DBNull.Value)));
        command.ExecuteNonQuery();
    }
}
