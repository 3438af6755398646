namespace Downrun.NumberTheory.Work;

/// <summary>Estimates the time left from the speed so far, once that means something.</summary>
internal static class TimeEstimate
{
    // The time of one step varies about as much as its mean, so the mean of ten is good to a third.
    private const int FewestAdvances = 10;

    // A job of few steps has shown its speed when this much of it has been watched.
    private const double TellingShare = 0.25;

    // Less than this is rounding, or the last digits of a resumed proof's curves.
    private const double LeastShare = 1e-4;

    // Before this, most of the time goes into starting.
    private static readonly TimeSpan ShortestWatch = TimeSpan.FromSeconds(3);

    /// <summary>Null while too little has been seen.</summary>
    /// <param name="watched">How long the job has been watched.</param>
    /// <param name="done">The share of the job that was done in that time.</param>
    /// <param name="advances">In how many parts it was done.</param>
    /// <param name="left">The share that remains.</param>
    public static TimeSpan? TimeLeft(TimeSpan watched, double done, int advances, double left)
    {
        bool isTelling = watched >= ShortestWatch && done >= LeastShare && (advances >= FewestAdvances || done >= TellingShare);
        return isTelling && left > 0 ? Rounded(watched.TotalSeconds * left / done) : null;
    }

    /// <summary>Up to whole seconds, and down to ten thousand years.</summary>
    public static TimeSpan Rounded(double seconds) => TimeSpan.FromSeconds(Math.Ceiling(Math.Clamp(seconds, 0, 3e11)));
}
