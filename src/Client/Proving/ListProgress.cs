using System.CommandLine;
using Downrun.Client.Output;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>Shows the progress of a list of proofs, each weighed by its cost.</summary>
internal sealed class ListProgress(ParseResult parsed, IReadOnlyList<InputNumber> numbers) : IDisposable
{
    private readonly ProgressDisplay _display = new(parsed);
    private readonly Dictionary<int, JobProgress> _running = [];
    private readonly List<int> _uncounted = [];

    /// <summary>A list's numbers are computed when they are asked for, which may take a while.</summary>
    private readonly Task<(double[] Each, double All)> _costs = Task.Run(() =>
    {
        double[] each = [.. numbers.Select(number => ProofForecast.RelativeCost(number.Value))];
        return (each, each.Sum());
    });

    private double _finishedCost;
    private int _finished;

    /// <param name="progress">Null says that the proof has ended.</param>
    public void Show(int index, JobProgress? progress)
    {
        lock (_running)
        {
            if (progress is null)
            {
                _running.Remove(index);
                _uncounted.Add(index);
                _finished++;
            }
            else
            {
                _running[index] = progress;
            }

            var shown = new JobProgress($"{_finished} of {numbers.Count} numbers done", 0, _running.Values.Sum(proof => proof.Steps));
            _display.Report(_costs.IsCompletedSuccessfully ? Weigh(shown, _costs.Result.Each, _costs.Result.All) : shown);
        }
    }

    public void Dispose() => _display.Dispose();

    private JobProgress Weigh(JobProgress shown, double[] costs, double allCost)
    {
        _finishedCost += _uncounted.Sum(index => costs[index]);
        _uncounted.Clear();
        double done = _finishedCost + _running.Sum(proof => proof.Value.Fraction * costs[proof.Key]);

        // The largest running proof tells what a unit of cost takes.
        double? secondsPerCost = _running.Where(proof => proof.Value is { SecondsLeft: not null, Fraction: < 1 })
            .OrderByDescending(proof => costs[proof.Key])
            .Select(proof => proof.Value.SecondsLeft / ((1 - proof.Value.Fraction) * costs[proof.Key]))
            .FirstOrDefault();
        return shown with { Fraction = done / allCost, SecondsLeft = secondsPerCost * (allCost - done) };
    }
}
