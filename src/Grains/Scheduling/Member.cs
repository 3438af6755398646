namespace Downrun.Grains.Scheduling;

/// <summary>A silo or a worker that work can be sent to, this silo included.</summary>
internal sealed class Member(string key, string name)
{
    private static readonly TimeSpan FirstSuspension = TimeSpan.FromSeconds(1);

    /// <summary>Trying a slow member again delays one stage. Waiting up to this many times as long keeps that to a few per cent.</summary>
    private const int MostBackOff = 32;

    private TimeSpan _lagsUntil;
    private TimeSpan _suspendedUntil;
    private int _lagFactor = 1;
    private int _suspensionFactor = 1;
    private long _credibleResults;

    /// <summary>The key of its grains.</summary>
    public string Key => key;

    public string Name => name;

    /// <summary>It only lends threads, so it can hand out no work itself.</summary>
    public bool IsWorker { get; init; }

    /// <summary>The name of a worker's token.</summary>
    public string Token { get; init; } = "";

    /// <summary>A member that is not gets only items whose results can be checked, and no plan rests on its memory.</summary>
    public bool IsTrusted { get; init; } = true;

    public string Noun => IsWorker ? "worker" : "silo";

    /// <summary>Zero until it has said how many it has, and again when it drains or has failed to answer.</summary>
    public int Threads { get; set; }

    /// <summary>In bytes.</summary>
    public long MemoryLimit { get; set; }

    /// <summary>This silo's unanswered orders to it, of all jobs.</summary>
    public HashSet<Attempt> Attempts { get; } = [];

    public bool IsBeingChecked { get; set; }

    /// <summary>It has let a whole period go by without answering a check.</summary>
    public bool IsSilent { get; set; }

    /// <summary>It has lately lost to a speculative copy. It gets urgent work last, and stages are not cut to fit it.</summary>
    public bool Lags { get; private set; }

    /// <summary>An item has lately failed on it. A member that fails at once would otherwise draw the whole queue.</summary>
    public bool IsSuspended { get; private set; }

    public bool TakesWork => Threads > 0 && !IsSilent && !IsSuspended;

    /// <summary>Those that stages may be cut to fit.</summary>
    public int PlannedThreads => TakesWork && !Lags ? Threads : 0;

    /// <summary>The first lag is short, since one hiccup proves little. Each further one in a row is twice as long.</summary>
    /// <param name="delay">How long the item that it lost was out.</param>
    public void BeginLag(TimeSpan delay, TimeSpan now) =>
        (Lags, _lagsUntil, _lagFactor) = (true, now + (_lagFactor * delay), Math.Min(2 * _lagFactor, MostBackOff));

    /// <summary>Returns how many came before. Any thread may call it.</summary>
    public long CountCredibleResult() => Interlocked.Increment(ref _credibleResults) - 1;

    public void EndLag() => Lags = false;

    public void ClearLag() => (Lags, _lagFactor) = (false, 1);

    public void Suspend(TimeSpan now)
    {
        if (!IsSuspended)
        {
            (IsSuspended, _suspendedUntil) = (true, now + (_suspensionFactor * FirstSuspension));
            _suspensionFactor = Math.Min(2 * _suspensionFactor, MostBackOff);
        }
    }

    public void NoteResult() => _suspensionFactor = Math.Max(1, _suspensionFactor / 2);

    public void Forgive(TimeSpan now) => (Lags, IsSuspended) = (Lags && now < _lagsUntil, IsSuspended && now < _suspendedUntil);
}
