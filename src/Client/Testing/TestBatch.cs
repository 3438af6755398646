using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Testing;

namespace Downrun.Client.Testing;

/// <summary>Runs the tests of some numbers as one job, and prints their results, with the refusals between them, in order.</summary>
internal sealed class TestBatch(IReadOnlyList<PlannedNumber> numbers, TestJob job, JobStore store, TestPrinter printer)
{
    private readonly List<TestVerdict> _verdicts = [];
    private int _code = ExitCode.Success;
    private int _concluded;

    /// <summary>The batch of a stored request, which does not hold what was refused or skipped.</summary>
    public static TestBatch Of(TestJob job, JobStore store)
    {
        TestRequest request = job.Request;
        IEnumerable<PlannedNumber> numbers =
            from test in request.Cases.Index()
            let key = (Place: request.IsTable ? 0 : test.Index, Number: test.Item.Input)
            group new PlannedMethod(test.Item.Method) by key into methods
            select new PlannedNumber(methods.Key.Number, [.. methods]);
        return new TestBatch([.. numbers], job, store, new TestPrinter(store.PrintsJson));
    }

    /// <param name="stored">The job as it was found in the store; null if a command starts it.</param>
    /// <returns>The exit code.</returns>
    public async Task<int> RunAsync(Delivery? stored)
    {
        using IEnumerator<(PlannedNumber Planned, TestMethod Method)> due = PrintBetweenResults().GetEnumerator();
        if (!due.MoveNext())
        {
            return _code;
        }

        var results = new ResultStream<TestOutcome>(job, store, outcome =>
        {
            Print(due.Current.Planned, due.Current.Method, outcome);
            due.MoveNext();
        });
        try
        {
            await results.RunAsync(stored);
        }
        catch (JobException failure) when (failure.Problem == JobProblem.Storage && !store.IsCluster && stored?.Finished is null)
        {
            // A data folder that cannot be used costs the saving, but not the test.
            Terminal.Note($"downrun: warning: the test goes on without checkpoints. {failure.Message}");
            await results.RunUnsavedAsync();
        }

        return _code;
    }

    /// <summary>Prints what is refused, and submits the rest.</summary>
    public async Task<int> DetachAsync()
    {
        await store.ClusterToDetachFromAsync();
        foreach (PlannedNumber planned in numbers.Where(planned => planned.Error is not null))
        {
            Fail(planned, UserError.BadInput(planned.Error!));
        }

        if (job.Request.Cases.Count > 0)
        {
            await store.DetachAsync(job);
        }

        return _code;
    }

    /// <summary>After an interruption, prints a line for each number of a file that has had none.</summary>
    public void ReportUnfinished()
    {
        bool isList = NumberSource.HasInput(store.Parsed);
        foreach (PlannedNumber planned in numbers.Skip(_concluded).TakeWhile(_ => isList && !Terminal.HasLostReader))
        {
            if (planned.Error is string error)
            {
                Fail(planned, UserError.BadInput(error));
            }
            else
            {
                NumberSource.ReportUnfinished(store.Parsed, planned.Number, job.Id);
            }
        }
    }

    // A pseudoprime passes some tests, so one witness outweighs them.
    private static int CodeOf(List<TestVerdict> verdicts) =>
        verdicts.Contains(TestVerdict.Composite) || verdicts.Contains(TestVerdict.NotPrime) ? ExitCode.Negative
        : verdicts.TrueForAll(verdict => verdict == TestVerdict.Undecided) ? ExitCode.CouldNotFinish
        : ExitCode.Success;

    /// <summary>Prints all that needs no result, and pauses at each test that does.</summary>
    private IEnumerable<(PlannedNumber Planned, TestMethod Method)> PrintBetweenResults()
    {
        foreach (PlannedNumber planned in numbers)
        {
            if (planned.IsTable)
            {
                printer.PrintHeading(planned.Number);
            }

            _verdicts.Clear();
            foreach (PlannedMethod row in planned.Methods)
            {
                if (row.Refusal is null)
                {
                    yield return (planned, row.Method);
                }
                else
                {
                    printer.PrintSkipped(planned.Number, row.Method, row.Refusal);
                }
            }

            Conclude(planned);
            _concluded++;
        }
    }

    private void Print(PlannedNumber planned, TestMethod method, TestOutcome outcome)
    {
        _verdicts.Add(outcome.Result.Verdict);
        MethodResult result = outcome.Result;
        if (planned.IsTable)
        {
            printer.PrintRow(planned.Number, method, result, outcome.Time);
            return;
        }

        printer.PrintResult(planned.Number, method, result, outcome.Time);
        if (result.Verdict == TestVerdict.Undecided && method is NeighbourMethod && planned.Number.Line is null)
        {
            Terminal.Note("Give factors that you know with --factors FILE, or use `downrun prove`, which needs none.");
        }
    }

    private void Conclude(PlannedNumber planned)
    {
        if (planned.Error is string error)
        {
            Fail(planned, UserError.BadInput(error));
        }
        else if (_verdicts.Contains(TestVerdict.Composite) && _verdicts.Contains(TestVerdict.Prime))
        {
            const string Contradiction = "two methods contradict each other, so one was miscomputed; check this machine's memory";
            Fail(planned, UserError.CouldNotFinish(Contradiction));
        }
        else
        {
            _code = Math.Max(_code, CodeOf(_verdicts));
        }
    }

    private void Fail(PlannedNumber planned, UserError error) =>
        _code = Math.Max(_code, NumberSource.ReportFailure(store.Parsed, planned.Number, error));
}
