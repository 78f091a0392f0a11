using MyAdChoices.Engine.Judging;
using MyAdChoices.Engine.Lists;
using MyAdChoices.Engine.Visits;

namespace MyAdChoices.Engine.PageChannel;

/// <summary>Answers the person's pages: from the lists, from what was offered to that page, and from whether the policy blocks anything.</summary>
internal sealed class Answers(ListStore lists, VisitTracker visits, AdReplies replies, TermsInForce terms, Func<bool> mutesAds, TimeProvider time)
{
    private static readonly TimeSpan Youth = TimeSpan.FromMinutes(1);

    private readonly long _started = time.GetTimestamp();

    /// <param name="isObserved">False in a paused or tunnelled page, of which nothing may be noted.</param>
    public async Task<Answer> ToAsync(Report report, bool isObserved)
    {
        // A frame can name any page, so it is told only of the visit whose id it has.
        var sender = report.Sender;
        var offers = isObserved && report.Message is QuestionMessage { Videos.Count: > 0 }
            ? await replies.OffersAsync(visits.VisitOf(sender), sender.IsPage ? sender.PageAddress : null)
            : null;
        var (blocks, age) = (terms.Now().Policy.BlocksAnything, time.GetElapsedTime(_started));
        return Answer.To(report, lists.Current, offers) with
        {
            Blocks = blocks,
            Mute = blocks && mutesAds(),
            Age = age < Youth ? (int)age.TotalSeconds : null,
        };
    }
}
