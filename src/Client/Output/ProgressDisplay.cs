using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Output;

/// <summary>
/// Shows a job's progress on standard error: a live bar on a terminal, else a plain line now and then. Short jobs show nothing.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarLength = 10;
    private const double LongJobSeconds = 3600;

    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    private readonly Lock _gate = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly string _stepNoun;
    private readonly string? _id;
    private readonly Timer _timer;
    private JobProgress? _latest;
    private (long Time, double Fraction)? _firstAdvance;
    private double _lastFraction;
    private int _advances;
    private TimeSpan _nextLine = ShortestPause;
    private bool _hasForetold;
    private bool _disposed;

    /// <param name="stepNoun">What <see cref="JobProgress.Steps"/> counts, in the singular.</param>
    /// <param name="id">The job, by which the lines of a log are told apart.</param>
    public ProgressDisplay(ParseResult parsed, string stepNoun = "step", string? id = null)
    {
        _stepNoun = stepNoun;
        _id = id;
        _timer = new Timer(_ => Draw(), null, parsed.GetValue(SharedOptions.Quiet) ? Timeout.InfiniteTimeSpan : Quiet, Redraw);
    }

    public ProgressDisplay(ParseResult parsed, Job job)
        : this(parsed, job.Kind.StepNoun, job.Id)
    {
    }

    /// <summary>Returns at once, on any thread.</summary>
    public void Report(JobProgress progress) => Volatile.Write(ref _latest, progress);

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            _timer.Dispose();
            Terminal.ShowStatus("");
        }
    }

    private void Draw()
    {
        lock (_gate)
        {
            if (_disposed || Volatile.Read(ref _latest) is not JobProgress progress)
            {
                return;
            }

            if (progress.SecondsLeft > LongJobSeconds && !_hasForetold)
            {
                _hasForetold = true;
                string time = Display.Duration(TimeEstimate.Rounded(progress.SecondsLeft.Value));
                Terminal.Note($"If no factor or shortcut turns up, this will take about {time}. Ctrl-C loses minutes at most.");
            }

            string text = Describe(progress);
            TimeSpan elapsed = Stopwatch.GetElapsedTime(_started);
            if (Terminal.IsLive)
            {
                int filled = (int)(Math.Clamp(progress.Fraction, 0, 1) * BarLength);
                string line = $"[{new string('#', filled).PadRight(BarLength, '.')}] {text}";
                int room = Terminal.Width - 1;
                Terminal.ShowStatus(line.Length <= room ? line : $"{line[..(room - 3)]}...");
            }
            else if (elapsed >= _nextLine)
            {
                string time = DateTime.UtcNow.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture);
                Terminal.Note(_id is null ? $"{time} {text}" : $"{time} {_id} {text}");

                // The pauses grow with the run, so that the log of a week stays short.
                _nextLine = elapsed + TimeSpan.FromTicks(Math.Clamp(elapsed.Ticks / 4, ShortestPause.Ticks, LongestPause.Ticks));
            }
        }
    }

    private string Describe(JobProgress progress)
    {
        TimeSpan? timeLeft = progress.SecondsLeft is double seconds ? TimeEstimate.Rounded(seconds) : EstimateTimeLeft(progress.Fraction);
        string?[] parts =
        [
            Display.Percent(progress.Fraction),
            progress.RemainingDigits > 0 ? $"{Display.Count(progress.RemainingDigits, "digit")} left" : null,
            progress.Steps > 0 ? Display.Count(progress.Steps, _stepNoun) : null,
            timeLeft is TimeSpan left ? $"about {Display.Duration(left)} more" : null,
            progress.Stage,
        ];
        return string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));
    }

    /// <summary>By the pace of this run alone, since a resumed job starts with work already done.</summary>
    private TimeSpan? EstimateTimeLeft(double fraction)
    {
        if (fraction > 0 && (_firstAdvance is null || fraction < _firstAdvance.Value.Fraction))
        {
            (_firstAdvance, _lastFraction, _advances) = ((Stopwatch.GetTimestamp(), fraction), fraction, 0);
        }

        _advances += fraction > _lastFraction ? 1 : 0;
        _lastFraction = fraction;
        return _firstAdvance is var (time, first)
            ? TimeEstimate.TimeLeft(Stopwatch.GetElapsedTime(time), fraction - first, _advances, 1 - fraction)
            : null;
    }
}
