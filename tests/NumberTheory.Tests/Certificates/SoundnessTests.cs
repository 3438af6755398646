using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Certificates.Reference;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Certificates;

/// <summary>The guards that "prime" rests on, and that no honest input ever needs.</summary>
public class SoundnessTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void The_reference_verifier_runs_no_code_of_the_library_but_its_own_and_plain_records()
    {
        Type[] own = [typeof(ReferenceVerifier), typeof(ReferenceStepCheck), typeof(ReferenceRing)];
        Type[] records = [typeof(FactorWithBase), typeof(FactorWithSequence), typeof(StreamedCertificate), typeof(VerificationResult)];
        HashSet<Type> reached = CallGraph.TypesReachedFrom(typeof(ReferenceVerifier));
        Assert.Superset(own.ToHashSet(), reached);

        // The compiler's helpers have no namespace.
        var others = reached.Except(own).Except(records);
        Assert.DoesNotContain(others, type => !type.IsAssignableTo(typeof(ProofStep)) && type.Namespace is not null);
    }

    [Fact]
    public void The_fast_verifier_runs_no_code_of_the_reference()
    {
        HashSet<Type> reached = CallGraph.TypesReachedFrom(typeof(Verifier), typeof(StepCheckWork));
        Assert.Contains(typeof(Big), reached);
        Assert.DoesNotContain(reached, type => type.Namespace == typeof(ReferenceVerifier).Namespace);
    }

    [Fact]
    public void The_fast_verifier_can_make_no_ring_whose_products_are_unproved()
    {
        // A virtual call could reach any ring and any work item, but only those that the verifier makes can be meant.
        static bool MustBeMade(Type type) =>
            (type.IsClass && type.Namespace == typeof(QuickRings).Namespace) || type.IsAssignableTo(typeof(WorkItem));
        HashSet<Type> reached = CallGraph.TypesReachedFrom(MustBeMade, typeof(Verifier), typeof(StepCheckWork));
        Assert.Contains(typeof(ExactRings), reached);
        Assert.DoesNotContain(typeof(QuickRings), reached);
        Assert.DoesNotContain(typeof(SpecialFormShape), reached);
        Assert.Contains(typeof(QuickRings), CallGraph.TypesReachedFrom(MustBeMade, typeof(TwistWork)));
    }

    [Fact]
    public void Every_shape_of_an_exact_ring_is_within_the_proved_bound()
    {
        for (int bits = 100; bits < 3_500_000; bits += bits / 9)
        {
            Assert.All(new[] { 1, 2, 4, 8 }, spread => Assert.True(ExactRings.Maker.ShapeFor(bits, spread).IsExact));
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Checked_steps_count_only_if_at_the_end_they_prove_the_number(bool isDamaged)
    {
        var request = new ProofRequest(NumberExpression.Parse("27!+1"));
        var honest = (ProofOutcome.Prime)await ProofDriver.RunAsync(request, new Workbench().Context, Cancellation);
        List<FactorWithBase> factors = [.. Assert.IsType<NMinusOneStep>(Assert.Single(honest.Certificate.Steps)).Factors];

        // Memory fails just after the step's own check: it now rests on a number that has no proof.
        var bench = new Workbench { Tamper = result => Damage(result) };
        request = request with { KnownSteps = [new NMinusOneStep(request.Number, factors)] };
        ProofOutcome outcome = await ProofDriver.RunAsync(request, bench.Context, Cancellation);
        Assert.IsType(isDamaged ? typeof(ProofOutcome.Undecided) : typeof(ProofOutcome.Prime), outcome);

        object Damage(object result)
        {
            if (isDamaged && result is string[])
            {
                factors[0] = factors[0] with { Prime = (BigInteger.One << 80) + 1 };
            }

            return result;
        }
    }

    [Fact]
    public async Task A_known_step_with_an_even_q_is_dropped()
    {
        BigInteger n = NumberExpression.Parse("10^30+57");
        var request = new ProofRequest(n) { KnownSteps = [new EllipticStep(n, 1, n + 1, 1, 0, 0, 0)] };
        Assert.True(Samples.VerifyBoth(await ProveAsync(request, Samples.Runner)).IsValid);
    }

    [Fact]
    public async Task Nothing_is_built_on_a_known_step_before_it_has_passed_its_check()
    {
        var request = new ProofRequest(NumberExpression.Parse("10^120+79")) { Method = ProofMethod.Ecpp };
        ProofStep first = (await ProveAsync(request, Samples.Runner)).Steps[0];
        var stages = new List<string>();
        var gate = new GatedRunner();
        var context = new JobContext(gate, new MemoryJournal()) { Report = progress => stages.Add(progress.Stage) };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        Task run = ProofDriver.RunAsync(request with { KnownSteps = [first] }, context, stop.Token);

        // A search would have begun by now, and a stopped run waits for it.
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
        Assert.Equal(["step-check"], gate.Items.Select(item => WorkCatalog.KindOf(item.Item)));
        Assert.Equal(["planning the proof"], stages.Distinct());
    }

    [Fact]
    public async Task Known_steps_that_branch_without_end_are_not_followed()
    {
        BigInteger n = NumberExpression.Parse("10^30+57");
        ProofStep[] steps = [.. Enumerable.Range(0, 200).Select(i => new NMinusOneStep(n - i, [new(n - i - 1, 2), new(n - i - 2, 2)]))];
        Assert.True(Samples.VerifyBoth(await ProveAsync(new ProofRequest(n) { KnownSteps = steps }, Samples.Runner)).IsValid);
    }

    [Fact]
    public async Task A_known_step_that_holds_but_rests_on_a_square_is_replaced()
    {
        string[] lines = Pari.Run("q=nextprime(10^15)^2; k=2; until(isprime(k*q+1), k+=2); print(q); print(k*q+1)");
        var step = new NMinusOneStep(Big.FromDecimal(lines[1]), [new(Big.FromDecimal(lines[0]), 2)]);
        Assert.Null(Samples.CheckBoth(step));
        Assert.True(Samples.VerifyBoth(await ProveAsync(new ProofRequest(step.N) { KnownSteps = [step] }, Samples.Runner)).IsValid);
    }

    [Fact]
    public async Task After_a_failure_later_steps_are_stopped_and_the_earliest_fault_is_reported()
    {
        var gate = new GatedRunner();
        ProofStep[] steps = [.. Enumerable.Range(1, 4).Select(i => new ProthStep((i << 8) + 1, 3))];
        var certificate = new StreamedCertificate(257, steps) { AnyOrder = true };
        Task<VerificationResult> verdict = Verifier.VerifyAsync(certificate, gate, null, null, Cancellation);
        var stopped = new TaskCompletionSource();
        gate.Items[3].Cancellation.Register(stopped.SetResult);

        gate.Items[2].Finish(new[] { "third" });
        await stopped.Task.WaitAsync(TimeSpan.FromMinutes(1), Cancellation);
        gate.Items[1].Finish(new[] { "second" });
        gate.Items[0].Finish(new string[] { null });
        Assert.Equal(new VerificationResult.Invalid(257, 2, 2, "second"), await verdict);
    }

    [Fact]
    public async Task No_step_after_one_that_fails_a_quick_condition_is_started()
    {
        Certificate whole = Samples.Load("curves.gp");
        var first = (EllipticStep)whole.Steps[0];
        var bench = new Workbench();
        Certificate damaged = whole with { Steps = [first with { Y = first.Y + 1 }, .. whole.Steps.Skip(1)] };
        Assert.Equal(1, Assert.IsType<VerificationResult.Invalid>(await Verifier.VerifyAsync(damaged, bench, Cancellation)).Step);
        Assert.Equal(0, bench.Items);
    }

    [Fact]
    public void Steps_that_swell_far_beyond_their_text_are_not_held()
    {
        IEnumerable<string> steps = Enumerable.Range(1, 5000).Select(i => $"[{i}]\nS=$1\nW=$3\nA=-$2\nB=-$3\nT=-$1\n");
        string number = new('7', 20_000);
        string text = $"[PRIMO - Primality Certificate]\nFormat=4\nTestCount=5000\n[Candidate]\nN=${number}\n{string.Concat(steps)}";
        Assert.Contains("limit", Assert.Throws<CertificateFormatException>(() => Samples.Read(text)).Message, StringComparison.Ordinal);
    }

    private static async Task<Certificate> ProveAsync(ProofRequest request, IWorkRunner runner)
    {
        ProofOutcome outcome = await ProofDriver.RunAsync(request, new JobContext(runner, new MemoryJournal()), Cancellation);
        return Assert.IsType<ProofOutcome.Prime>(outcome).Certificate;
    }

    /// <summary>Holds every item until the test gives its result.</summary>
    private sealed class GatedRunner : IWorkRunner
    {
        public List<(WorkItem Item, Action<object> Finish, CancellationToken Cancellation)> Items { get; } = [];

        public int Width => 2;

        public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            var result = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
            lock (Items)
            {
                Items.Add((item, value => result.SetResult((TResult)value), cancellation));
            }

            return result.Task.WaitAsync(cancellation);
        }
    }
}
