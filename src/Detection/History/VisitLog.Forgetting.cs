namespace MyAdChoices.Detection;

internal sealed partial class VisitLog
{
    /// <summary>False, with nothing changed, unless those visits begin with <paramref name="firstId"/>.</summary>
    public bool TryKeepNewest(int count, long? firstId)
    {
        var older = _visits.Count - count;
        if (count > 0 && _visits.PositionOf(firstId) != older)
        {
            return false;
        }

        ForgetOldest(older);
        return true;
    }

    /// <summary>Drops a site as a page and as a tracker.</summary>
    /// <returns>What has become of each visit's number. That of a dropped visit becomes that of the one before it.</returns>
    public Func<int, int> Forget(string site)
    {
        var key = SiteKey.Of(site);
        _trackers.RemoveWhere((tracker, _) => tracker.Equals(site, StringComparison.OrdinalIgnoreCase));
        _earlyTrackers.Clear();
        _awaitingTopic.Clear();
        var (moves, forgotten) = (Drop(position => _visits[position].Site == key), _forgotten);
        return number => number < forgotten ? number : forgotten + moves[number - forgotten];
    }

    private void ForgetOldest(int count)
    {
        Drop(position => position < count);
        _forgotten += count;
    }

    /// <returns>For each old position, the new one of the last visit up to it that stays, or −1.</returns>
    private int[] Drop(Func<int, bool> goes)
    {
        var (kept, moves) = (new VisitList(_visits.Count), new int[_visits.Count]);
        for (var position = 0; position < moves.Length; position++)
        {
            if (!goes(position))
            {
                kept.Add(_visits[position]);
            }

            moves[position] = kept.Count - 1;
        }

        Move(Everything, moves);
        Move(_imported, moves);
        Trackers().ForEach(tracker => Move(tracker, moves));
        _trackers.RemoveWhere((_, tracker) => tracker.Positions.Count == 0);
        (_visits, _trackedPairs) = (kept, Trackers().Sum(tracker => tracker.Positions.Count));
        return moves;
    }

    private void Move(Clickstream stream, int[] moves)
    {
        var (positions, kept) = (stream.Positions, 0);
        for (var index = 0; index < positions.Count; index++)
        {
            var position = positions[index];
            if (moves[position] == (position == 0 ? -1 : moves[position - 1]))
            {
                CountTopic(stream, position, -1);
            }
            else
            {
                positions[kept++] = moves[position];
            }
        }

        positions.RemoveRange(kept, positions.Count - kept);
    }
}
