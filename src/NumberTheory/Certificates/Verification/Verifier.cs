using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Checks a certificate: each step by itself, in parallel, and that together they prove the number.</summary>
internal static class Verifier
{
    /// <summary>Steps for which <paramref name="alreadyChecked"/> is true are taken for granted, and only fitted in.</summary>
    public static Task<VerificationResult> VerifyAsync(
        Certificate certificate, IWorkRunner runner, CancellationToken cancellation, Func<ProofStep, bool>? alreadyChecked = null) =>
        VerifyAsync(new StreamedCertificate(certificate.Number, certificate.Steps), runner, null, alreadyChecked, cancellation);

    /// <summary>Goes on from what the journal holds, and saves as it goes.</summary>
    public static Task<VerificationResult> VerifyAsync(Certificate certificate, JobContext context, CancellationToken cancellation) =>
        VerifyAsync(new StreamedCertificate(certificate.Number, certificate.Steps), context, cancellation);

    /// <inheritdoc cref="VerifyAsync(Certificate, JobContext, CancellationToken)"/>
    public static async Task<VerificationResult> VerifyAsync(
        StreamedCertificate certificate, JobContext context, CancellationToken cancellation)
    {
        var saved = new SavedChecks(context);
        await saved.LoadAsync().ConfigureAwait(false);
        return await VerifyAsync(certificate, context.Runner, context.Report, saved.HasPassed, cancellation, saved).ConfigureAwait(false);
    }

    /// <summary>Holds only a few batches of steps for each core at a time, and stops at the first fault.</summary>
    /// <exception cref="CertificateFormatException">The text cannot be read, and the steps before that place hold.</exception>
    public static async Task<VerificationResult> VerifyAsync(
        StreamedCertificate certificate,
        IWorkRunner runner,
        Action<JobProgress>? report,
        Func<ProofStep, bool>? alreadyChecked,
        CancellationToken cancellation,
        SavedChecks? saved = null)
    {
        using var checks = new CheckQueue(runner, saved, report, cancellation);
        var tree = new ProofTree(certificate.Number, certificate.AnyOrder);
        CertificateFormatException? unreadable = null;
        try
        {
            await FeedAsync(certificate.Steps, tree, checks, alreadyChecked).ConfigureAwait(false);
        }
        catch (InvalidStepException flaw)
        {
            checks.Fail(tree.Steps + 1, flaw.Message);
        }
        catch (CertificateFormatException later)
        {
            // Held back, so that the first fault in the file is reported however far the reading had come.
            unreadable = later;
        }

        return await checks.FinishAsync().ConfigureAwait(false) is StepFailure failure
            ? new VerificationResult.Invalid(certificate.Number, failure.Position, failure.Position, failure.Reason)
            : unreadable is null ? tree.Conclude() : throw unreadable;
    }

    private static async Task FeedAsync(
        IEnumerable<ProofStep> steps, ProofTree tree, CheckQueue checks, Func<ProofStep, bool>? alreadyChecked)
    {
        foreach (ProofStep step in steps)
        {
            if (tree.Add(step) is string misfit)
            {
                checks.Fail(tree.Steps, misfit);
            }
            else if (alreadyChecked?.Invoke(step) != true)
            {
                await checks.AddAsync(tree.Steps, step).ConfigureAwait(false);
            }

            if (checks.HasFailed)
            {
                return;
            }
        }
    }
}
