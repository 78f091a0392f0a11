using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text;

namespace MyAdChoices.Detection;

public sealed partial class Ledger
{
    /// <summary>Names the build of this library, the machine's byte order and the taxonomy. A snapshot is a cache, so any change discards it.</summary>
    private string SnapshotFormat => string.Join(
        ' ', typeof(Ledger).Module.ModuleVersionId, BitConverter.IsLittleEndian, Unsafe.SizeOf<AdSample>(),
        SiteKey.Of(string.Join(' ', Enumerable.Range(0, _topics.Count).Select(_topics.IdOf))));

    /// <summary>Writes all that was recorded, which <see cref="TryLoad"/> reads far faster than it can be recorded again. It is history: erase it as such.</summary>
    public void Save(Stream stream)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content, Encoding.UTF8);
        writer.Write(SnapshotFormat);
        lock (_gate)
        {
            _visits.Write(writer);
            _ads.Write(writer);
            _revisitAds.Write(writer);
            var selectors = _selectors.Values();
            writer.Write(selectors.Count);
            foreach (var selector in Enumerable.Reverse(selectors))
            {
                writer.Write(selector.Selector);
                writer.Write(CompanyOf(selector.Selector));
                writer.WriteRows<RevisitAd>(selector.ToArray());
            }
        }

        var bytes = content.GetBuffer().AsSpan(0, (int)content.Length);
        stream.Write(SHA256.HashData(bytes));
        stream.Write(bytes);
    }

    /// <summary>
    /// Replaces the content with a snapshot's, from a stream that can seek. False, with nothing changed, for one that is damaged, or
    /// was made by another version or with other topics or owners.
    /// </summary>
    public bool TryLoad(Stream stream)
    {
        var (hash, start) = (new byte[SHA256.HashSizeInBytes], stream.Position + SHA256.HashSizeInBytes);
        if (stream.ReadAtLeast(hash, hash.Length, throwOnEndOfStream: false) < hash.Length || !SHA256.HashData(stream).SequenceEqual(hash))
        {
            return false;
        }

        stream.Position = start;
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        var fresh = Empty();
        if (reader.ReadString() != SnapshotFormat || !fresh.TryRead(reader))
        {
            return false;
        }

        Take(fresh);
        return true;
    }

    private bool TryRead(BinaryReader reader)
    {
        _visits.Read(reader);
        _visits.Trackers().ForEach(tracker => NoteOwnerOf(tracker.Observer));
        _ads.Read(reader);
        _revisitAds.Read(reader);
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var ads = AdsOf(reader.ReadString());
            if (reader.ReadUInt32() != CompanyOf(ads.Selector))
            {
                return false;
            }

            reader.ReadRows<RevisitAd>().ForEach(ads.Add);
        }

        return true;
    }
}
