using System.CommandLine;
using Downrun.Client.Explaining;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Testing;

/// <summary><c>test --liars</c>. The count rests on the primes of N, so each of them is proved. It runs here, and saves nothing.</summary>
internal sealed class LiarCount(ParseResult parsed, BaseMethod method, IWorkRunner runner, CancellationToken cancellation)
{
    // Up to here, a proof of a prime factor takes seconds.
    private const int MostBits = 2048;
    private const double FactoringSeconds = 20;

    private readonly bool _asJson = parsed.GetValue(SharedOptions.Json);

    public static Option<bool> Option { get; } = new("--liars")
    {
        Description = "Count the bases from 1 to N-1 that pass fermat, solovay-strassen or miller-rabin.",
    };

    /// <summary>Returns the exit code.</summary>
    /// <param name="excluded">The options that make no sense beside it.</param>
    public static async Task<int> RunAsync(ParseResult parsed, TestMethod? method, Option[] excluded, CancellationToken cancellation)
    {
        if (Array.Find(excluded, option => parsed.GetResult(option) is { Implicit: false }) is Option given)
        {
            throw UserError.BadInput($"--liars counts all bases here, so it takes no {given.Name}");
        }

        using LocalRunner runner = parsed.CreateRunner();
        var count = new LiarCount(
            parsed,
            method as BaseMethod ?? throw UserError.BadInput("--liars needs --method fermat, solovay-strassen or miller-rabin"),
            runner,
            cancellation);
        int code = ExitCode.Success;
        foreach (InputNumber number in NumberSource.Read(parsed))
        {
            try
            {
                code = Math.Max(code, await count.PrintAsync(number));
            }
            catch (UserError error)
            {
                code = Math.Max(code, NumberSource.ReportFailure(parsed, number, error));
            }
        }

        return code;
    }

    private async Task<int> PrintAsync(InputNumber number)
    {
        BigInteger n = number.Error is null ? number.Value : throw UserError.BadInput(number.Error);
        if (n < 3 || (n.IsEven && method is not FermatMethod))
        {
            // These tests call an even number composite before they try a base.
            return Print(number, n < 2 ? TestVerdict.NotPrime : n == 2 ? TestVerdict.Prime : TestVerdict.Composite, n == 2 ? 1 : 0);
        }

        Factorization factors = await FactorAsync(n);
        var liars = Liars.Of(method, n, factors.Primes);
        if (parsed.GetValue(Working.Explain))
        {
            Working.Print(LiarWorking.Lines(method, n, factors, liars), _asJson);
        }

        return Print(number, factors.Primes[0].Prime == n ? TestVerdict.Prime : TestVerdict.Composite, liars.Count);
    }

    private async Task<Factorization> FactorAsync(BigInteger n)
    {
        if (n.GetBitLength() > MostBits)
        {
            throw UserError.BadInput($"--liars takes numbers of up to {MostBits} bits, and this has {n.GetBitLength()}");
        }

        Factorization factors = PartialFactoring.Factor(n, new FactoringBudget(FactoringSeconds), cancellation);
        if (!factors.Unfactored.IsOne)
        {
            throw UserError.CouldNotFinish($"the count needs the factors of {Display.Number(factors.Unfactored)}, and they were not found");
        }

        foreach (PrimePower factor in factors.Primes)
        {
            var context = new JobContext(runner, new MemoryJournal());
            if (await ProofDriver.RunAsync(new ProofRequest(factor.Prime), context, cancellation) is not ProofOutcome.Prime)
            {
                throw UserError.CouldNotFinish($"the factor {Display.Number(factor.Prime)} could not be proved prime");
            }
        }

        return factors;
    }

    private int Print(InputNumber number, TestVerdict verdict, BigInteger liars)
    {
        string bases = Display.Digits(BigInteger.Max(0, number.Value - 1));
        new TestPrinter(_asJson).PrintLiars(number, method, verdict, liars, $"{Big.ToDecimal(liars)} of the {bases} bases below N pass");
        return verdict == TestVerdict.Prime ? ExitCode.Success : ExitCode.Negative;
    }
}
