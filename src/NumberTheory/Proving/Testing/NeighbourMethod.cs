using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Testing;

/// <summary>The N − 1 or N + 1 test as a method of its own. Factors above 2^64 that it uses are proved by any means.</summary>
internal sealed class NeighbourMethod(string name, Neighbour side) : TestMethod(name)
{
    private readonly string _neighbour = side == Neighbour.Below ? "N-1" : "N+1";

    public override bool TakesBases => side == Neighbour.Below;

    public override double Seconds(BigInteger n, TestOptions options) => new NeighbourPlan(n, side, [2]).Seconds;

    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        if (n.IsEven)
        {
            return n == 2 ? new MethodResult(TestVerdict.Prime, "there is no composite below 4") : MethodResult.HasFactor(2);
        }

        var search = new NeighbourSearch(n, [side], new FactoringBudget(options.FactoringSeconds))
        {
            KnownFactors = options.KnownFactors,
            Bases = options.Bases,
        };
        StepOrEvidence attempt = await search.RunAsync(run).ConfigureAwait(false);
        Coverage coverage = await search.MeasureAsync(run).ConfigureAwait(false);
        MethodResult result = attempt switch
        {
            { Step: ProofStep step } => await ProveFactorsAsync(step, options, run).ConfigureAwait(false),
            { Evidence: Compositeness evidence } => MethodResult.From(evidence),
            _ => new MethodResult(TestVerdict.Undecided, $"the factors of {_neighbour} that were found are too few"),
        };
        string reason = result.Verdict == TestVerdict.Composite ? result.Reason : $"{result.Reason}; {coverage.Describe(n)}";
        return result with { Reason = reason, Coverage = coverage };
    }

    private async Task<MethodResult> ProveFactorsAsync(ProofStep step, TestOptions options, TestRun run)
    {
        run.BeginStage("verifying", 0);
        if (await run.ComputeAsync(new StepCheckWork([step]), Seconds(step.N, options)).ConfigureAwait(false) is not [null])
        {
            run.IsInDoubt = true;
            return new MethodResult(TestVerdict.Undecided, "the verifier refuses the step that was found; check the machine's memory");
        }

        BigInteger[] large = [.. step.RestsOn.Where(prime => prime > ulong.MaxValue)];
        foreach (BigInteger prime in large)
        {
            var request = new ProofRequest(prime) { KnownFactors = options.KnownFactors };
            bool isLong = CheapStepSearch.EcppSeconds(prime) > run.PieceSeconds;
            IJournal journal = isLong ? new FactorJournal(request.Id, run) : new MemoryJournal();
            JobContext context = run.Context with { Journal = journal };
            if (await ProofDriver.RunAsync(request, context, run.Cancellation).ConfigureAwait(false) is not ProofOutcome.Prime)
            {
                string failure = $"a factor of {_neighbour} with {Big.CountDigits(prime)} digits could not be proved prime";
                return new MethodResult(TestVerdict.Undecided, failure);
            }
        }

        string factors = step.RestsOn.Count == 1 ? "1 prime factor" : $"{step.RestsOn.Count} prime factors";
        string proved = large.Length > 0 ? $" ({large.Length} above 2^64, proved in turn)" : "";
        string reason = $"the conditions hold for {factors} of {_neighbour}{proved}, which is enough for a proof";
        return new MethodResult(TestVerdict.Prime, reason) { Step = step };
    }

    /// <summary>Keeps the rows of one factor's proof among the test's checkpoints, so that they go when those do.</summary>
    private sealed class FactorJournal(string id, TestRun run) : IJournal
    {
        public async Task<byte[]?> ReadAsync(string key) =>
            await run.LoadAsync(KeyOf(key)).ConfigureAwait(false) is WireReader row && row.ReadBool() ? row.ReadBytes().ToArray() : null;

        public Task WriteAsync(string key, byte[] row) => run.Rows.WriteSealedAsync(KeyOf(key), writer =>
        {
            writer.WriteBool(true);
            writer.WriteBytes(row);
        });

        public Task DeleteAsync(string key) => run.Rows.WriteSealedAsync(KeyOf(key), writer => writer.WriteBool(false));

        private string KeyOf(string key) => run.KeyOf(writer => writer.WriteString($"{id}/{key}"));
    }
}
