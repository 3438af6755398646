namespace Downrun.NumberTheory.Work;

/// <summary>How far a job has come. Steps count only once they are saved.</summary>
/// <param name="Stage">What the job does or waits for, in a few words for the user.</param>
/// <param name="Fraction">The share of the expected work that is done, from 0 to 1, weighted by cost.</param>
/// <param name="Steps">Saved steps of a proof, or residues of a count.</param>
/// <param name="ResumedSteps">How many of them the journal held when this run began.</param>
/// <param name="RemainingDigits">Digits of the number that is still to be proved.</param>
internal sealed record JobProgress(string Stage, double Fraction, int Steps = 0, int ResumedSteps = 0, int RemainingDigits = 0)
{
    /// <summary>Of the whole job, where it has a model of its own; null leaves that to the pace so far.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>Whether the stage finds a step that rests on no large number.</summary>
    public bool IsShortcut { get; init; }
}

/// <summary>Another job in the same store, to be read.</summary>
internal sealed record OtherJob(byte[] Request, IJournal Journal);

/// <summary>A console starts a job in memory, and hands it to a silo if it lasts. To the user, the two are one run.</summary>
internal enum RunStart
{
    Ordinary,
    HeadStart,
    AfterHeadStart,
}

/// <summary>All that a long computation asks of its driver, be that local threads or a grain.</summary>
internal sealed record JobContext(IWorkRunner Runner, IJournal Journal)
{
    /// <summary>Called from any thread, and often: it must return at once.</summary>
    public Action<JobProgress> Report { get; init; } = _ => { };

    public RunStart Start { get; init; }

    /// <summary>Work that takes longer on one core is cut into pieces, which are saved.</summary>
    public double PieceSeconds { get; init; } = 15;

    /// <summary>The same for work that costs nothing to cut, such as a long power in a test.</summary>
    public double ShortPieceSeconds => PieceSeconds / 15;

    /// <summary>The same for work that is taken in order, where three results for each core may wait unsaved.</summary>
    public double WaitingPieceSeconds => PieceSeconds / 3;

    /// <summary>The other jobs of the store whose journals have this key.</summary>
    public Func<string, Task<OtherJob[]>> FindOthers { get; init; } = _ => Task.FromResult<OtherJob[]>([]);

    /// <summary>Another journal, as trusted as this one, whose checked steps need no second check.</summary>
    public IJournal? EarlierChecks { get; init; }

    /// <summary>Tells when a save is due.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Told when a result or a saved row fails its check and is redone.</summary>
    public Action<string> ReportWrongResult { get; init; } = _ => { };

    /// <summary>How many of the steps that a run finds saved count as resumed. Those of its own head start do not.</summary>
    public int Resumed(int saved) => Start == RunStart.AfterHeadStart ? 0 : saved;
}
