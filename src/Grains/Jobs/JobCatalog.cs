using Downrun.Grains.Storage;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Factoring;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Jobs;

/// <summary>Turns the bytes that a silo receives into jobs. It enforces the input limits, since not every client is the console.</summary>
internal class JobCatalog
{
    public const int MostSubmissionBytes = JobSubmission.MostBytes;

    private const int MostInitialRows = 10_000;
    private const int LongestRowKey = 200;

    public static JobException Refuse(string reason) => new(JobProblem.Refused, reason);

    public static JobException Mismatch() => Refuse("The request does not match its id. Client and silo may be of different versions.");

    public static void CheckSize(JobSubmission submission)
    {
        if (submission.Bytes > MostSubmissionBytes)
        {
            throw Refuse($"The request is larger than the limit of {MostSubmissionBytes >> 20} MB.");
        }

        if (submission.InitialRows.Length > MostInitialRows || submission.InitialRows.Any(row => row.Key.Length > LongestRowKey))
        {
            throw Refuse($"A request may bring at most {MostInitialRows} saved rows, with keys of at most {LongestRowKey} characters.");
        }
    }

    /// <summary>Fails with <see cref="JobProblem.Refused"/>.</summary>
    public virtual Job ReadJob(JobKind kind, byte[] request)
    {
        try
        {
            var reader = new WireReader(request);
            return kind switch
            {
                JobKind.Proof => ProofJob(ProofRequest.Read(reader)),
                JobKind.Search => JobOf(SearchRequest.Read(reader)),
                JobKind.Factor => JobOf(FactorRequest.Read(reader)),
                JobKind.Test => JobOf(TestRequest.Read(reader)),
                _ => CountJob(CountRequest.Read(reader)),
            };
        }
        catch (InvalidDataException damage)
        {
            throw Refuse($"The request cannot be read. {damage.Message}");
        }
    }

    public static Job ProofJob(ProofRequest request)
    {
        CheckOptions(Enum.IsDefined(request.Method) && Enum.IsDefined(request.Format));
        CheckOptions(Enum.IsDefined(request.Cofactor) && Enum.IsDefined(request.Counter));
        int digits = CheckDigits(request.Number);
        if (request.Method == ProofMethod.GoldwasserKilian && GoldwasserKilianSearch.Refusal(request) is { } refusal)
        {
            throw Refuse(refusal);
        }

        if (request.KnownFactors.Any(factor => factor.Sign <= 0 || factor > request.Number + 1))
        {
            throw Refuse("A known factor must lie between 1 and N + 1.");
        }

        if (request.Outline.Any(step => step.S < 2 || step.Discriminant is > 0 or < -Discriminant.LargestMagnitude))
        {
            throw Refuse("A step of the outline has an impossible D or s.");
        }

        foreach (ProofStep step in request.KnownSteps)
        {
            CheckDigits(step.N);
        }

        return new Job(request.Id, digits, async (context, cancellation) =>
        {
            ProofOutcome outcome = await ProofDriver.RunAsync(request, context, cancellation).ConfigureAwait(false);
            int? steps = (outcome as ProofOutcome.Prime)?.Certificate.Steps.Count;
            return new JobResult(OutcomeWire.Encode(outcome), OutcomeWire.VerdictOf(outcome), steps);
        });
    }

    /// <summary>The count's own limits take time to check, so it checks them as its first step, and fails if it is past one.</summary>
    private static Job CountJob(CountRequest request)
    {
        CheckOptions(Enum.IsDefined(request.Method));
        return new Job(request.Id, CheckDigits(request.Curve.P), async (context, cancellation) =>
        {
            CountResult result = await PointCounter.CountAsync(request, context, cancellation).ConfigureAwait(false);
            return new JobResult([WireWriter.Encode(result.Write)]);
        });
    }

    private static Job JobOf<TResult>(IJobRequest<TResult> request) => new(request.Id, request.Digits, async (context, cancellation) =>
    {
        TResult result = await request.RunAsync(context, cancellation).ConfigureAwait(false);
        byte[] content = WireWriter.Encode(writer => request.WriteResult(writer, result));
        return new JobResult([content], request.IsUndecided(result) ? JobVerdict.Undecided : JobVerdict.None);
    });

    private static void CheckOptions(bool areKnown)
    {
        if (!areKnown)
        {
            throw Refuse("The request has an option that this silo's version does not know.");
        }
    }

    private static int CheckDigits(BigInteger number)
    {
        if (number.Sign < 0)
        {
            throw Refuse("The number is negative.");
        }

        return NumberExpression.IsWithinLimit(number)
            ? Big.CountDigits(number)
            : throw Refuse($"The number has more than the limit of {NumberExpression.MaxDigits:N0} digits.");
    }
}
