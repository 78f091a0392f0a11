using Microsoft.Data.Sqlite;

namespace MyAdChoices.Engine.Import;

/// <summary>One page in a browser's history. Only its site, time and topic are ever stored.</summary>
public sealed record BrowserVisit(string Url, string? Title, DateTimeOffset Time);

/// <summary>A browser's history could not be read. The message gives the cause and the remedy.</summary>
public sealed class HistoryImportException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>Reads a copy of a Chromium-family or Firefox history database, so the browser may be running and its file is never changed.</summary>
public static class BrowserHistoryReader
{
    /// <summary>Half of what the history holds, so that an import leaves room for the visits whose trackers are known.</summary>
    public const int MaxVisits = Storage.HistoryStore.Capacity / 2;

    private const long MaxFileBytes = 4L << 30;
    private const string Remedy = "Give the file named History (Chrome, Edge) or places.sqlite (Firefox) from the browser's profile folder.";

    // The newest visits may be only in the write-ahead log, and a half-done change is undone from the journal.
    private static readonly string[] Suffixes = ["", "-wal", "-journal"];

    // Times are microseconds since 1601. Left out: frames (3, 4), reloads (8), and the hops of a redirect chain before its end (0x20000000).
    private static readonly Format Chromium = new("visits", "urls", new DateTimeOffset(1601, 1, 1, 0, 0, 0, TimeSpan.Zero), """
        SELECT substr(url.url, 1, 2000), substr(url.title, 1, 300), visit.visit_time
        FROM visits visit JOIN urls url ON url.id = visit.url
        WHERE visit.visit_time BETWEEN $from AND $to AND url.url LIKE 'http%' AND visit.transition & 0xFF NOT IN (3, 4, 8)
          AND (visit.transition & 0x20000000 OR NOT visit.transition & 0xD0000000)
        ORDER BY visit.visit_time DESC LIMIT $limit
        """);

    // Times are microseconds since 1970. Left out: frames (4, 8), downloads (7), reloads (9), and pages that redirected (to a 5 or 6).
    private static readonly Format Firefox = new("moz_historyvisits", "moz_places", DateTimeOffset.UnixEpoch, """
        SELECT substr(place.url, 1, 2000), substr(place.title, 1, 300), visit.visit_date
        FROM moz_historyvisits visit JOIN moz_places place ON place.id = visit.place_id
        WHERE visit.visit_date BETWEEN $from AND $to AND place.url LIKE 'http%' AND visit.visit_type NOT IN (4, 7, 8, 9)
          AND visit.id NOT IN (SELECT from_visit FROM moz_historyvisits WHERE visit_type IN (5, 6) AND from_visit NOT NULL)
        ORDER BY visit.visit_date DESC LIMIT $limit
        """);

    /// <summary>The web pages opened in the given period, newest first.</summary>
    /// <exception cref="HistoryImportException"/>
    public static IReadOnlyList<BrowserVisit> Read(string file, DateTimeOffset from, DateTimeOffset to)
    {
        // Only its owner can open this folder.
        var scratch = Directory.CreateTempSubdirectory("myadchoices-import-");
        try
        {
            var copy = Copy(file, scratch.FullName);
            using var database = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = copy, Pooling = false }.ToString());
            database.Open();
            return ReadVisits(database, FormatOf(database, file), from, to);
        }
        catch (SqliteException failure)
        {
            const int SqliteError = 1, SqliteNotADatabase = 26;
            throw new HistoryImportException(failure.SqliteErrorCode switch
            {
                SqliteNotADatabase => $"{file} is not a browser's history database. {Remedy}",
                SqliteError => $"{file} is laid out in a way that this version does not know ({failure.Message.TrimEnd('.')}). Update MyAdChoices.",
                _ => $"{file} is damaged, or the browser was writing to it ({failure.Message.TrimEnd('.')}). Close the browser and try again.",
            }, failure);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static string Copy(string file, string folder)
    {
        var copy = Path.Combine(folder, "copy");
        try
        {
            foreach (var suffix in Suffixes.Where(suffix => suffix == "" || File.Exists(file + suffix)))
            {
                using var source = new FileStream(file + suffix, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
                if (!source.CanSeek || source.Length > MaxFileBytes || (suffix == "" && source.Length == 0))
                {
                    throw new HistoryImportException($"{file} is empty, is no ordinary file, or is over the limit of {MaxFileBytes >> 30} GB. {Remedy}");
                }

                using var target = File.Create(copy + suffix);
                source.CopyTo(target);
            }

            return copy;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new HistoryImportException(failure switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => $"{file} does not exist. {Remedy}",
                UnauthorizedAccessException => $"You are not allowed to read {file}. Check its permissions, or give a copy.",
                _ => $"{file} is locked by another program, or could not be copied ({failure.Message.TrimEnd('.')}). Close the browser and try again.",
            }, failure);
        }
    }

    private static Format FormatOf(SqliteConnection database, string file)
    {
        using var command = new SqliteCommand("SELECT name FROM sqlite_master WHERE type = 'table'", database);
        using var rows = command.ExecuteReader();
        var tables = new HashSet<string>();
        while (rows.Read())
        {
            tables.Add(rows.GetString(0));
        }

        return Array.Find([Chromium, Firefox], format => tables.Contains(format.VisitTable) && tables.Contains(format.PageTable))
            ?? throw new HistoryImportException(tables.Contains("history_items")
                ? $"{file} is Safari's history, which cannot be imported. {Remedy}"
                : $"{file} is an SQLite database, but holds no browsing history. {Remedy}");
    }

    private static List<BrowserVisit> ReadVisits(SqliteConnection database, Format format, DateTimeOffset from, DateTimeOffset to)
    {
        using var command = new SqliteCommand(format.Query, database);
        command.Parameters.AddWithValue("$from", (from - format.Epoch).Ticks / TimeSpan.TicksPerMicrosecond);
        command.Parameters.AddWithValue("$to", (to - format.Epoch).Ticks / TimeSpan.TicksPerMicrosecond);
        command.Parameters.AddWithValue("$limit", MaxVisits);
        using var rows = command.ExecuteReader();
        var visits = new List<BrowserVisit>();
        while (rows.Read())
        {
            var time = format.Epoch.AddTicks(rows.GetInt64(2) * TimeSpan.TicksPerMicrosecond);
            visits.Add(new BrowserVisit(rows.GetString(0), rows.IsDBNull(1) ? null : rows.GetString(1), time));
        }

        return visits;
    }

    private sealed record Format(string VisitTable, string PageTable, DateTimeOffset Epoch, string Query);
}
