using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;

namespace Downrun.Client.Proving;

/// <summary>What a <c>prove</c> command line asks for: its numbers, and the request for each.</summary>
internal sealed class ProofPlan
{
    private static readonly Choice<ProofMethod> Method =
        new("--method", "How to prove; auto takes the cheapest way, and classical no curve for N itself.", ProofFields.Methods);

    private static readonly Choice<CofactorRule> Cofactor =
        new("--cofactor", "For gk and ecpp: which curve orders to accept.", ProofFields.Cofactors);
    private static readonly Choice<CurveCounter> Counter = new("--counter", "For gk: how to count points.", ProofFields.Counters);

    private static readonly Option<bool> Safe = new("--safe") { Description = "Prove that (N-1)/2 is prime as well." };

    private static readonly Option<string> From = new("--from")
    {
        HelpName = "FILE",
        Description = "Build on a partial certificate, an outline, or CM's .cert1 and .cert2.",
    };

    private static readonly Option<string> Seed = new("--seed") { HelpName = "S", Description = "Draw other curves and points." };

    private static readonly Option<string> DownTo = new("--down-to")
    {
        HelpName = "L",
        Description = "For gk and ecpp: use curves until the number is at most L, also below 2^64.",
    };

    private readonly ProofRequest _shape;
    private readonly BigInteger[] _factors;

    public ProofPlan(ParseResult parsed)
    {
        _shape = ReadShape(parsed);
        if (parsed.GetValue(From) is string from)
        {
            Descent known = DescentFile.Read(from);
            BigInteger number = known.Number!.Value;
            _shape = _shape with { KnownSteps = known.Steps, Outline = known.Outline };
            Numbers = NumberSource.IsGiven(parsed)
                ? NumberSource.Read(parsed)
                : [new InputNumber(null, number) { Expression = known.Expression }];
            if (Numbers is not [{ Error: null } only] || only.Value != number)
            {
                throw UserError.BadInput($"{from} is about {Display.Number(number)}, and not about what was given beside it");
            }
        }
        else
        {
            Numbers = NumberSource.Read(parsed);
        }

        _factors = FactorsOption.Read(parsed, Numbers);
    }

    public IReadOnlyList<InputNumber> Numbers { get; }

    public static void AddTo(Command command)
    {
        Option[] options =
        [
            SharedOptions.Output, SharedOptions.Force, SharedOptions.Format,
            Method, Safe, From, FactorsOption.Factors, Seed, Cofactor, Counter, DownTo,
        ];
        foreach (Option option in options)
        {
            command.Add(option);
        }

        NumberSource.AddTo(command);
    }

    /// <summary>Throws for a line that could not be read.</summary>
    public ProofJob JobFor(InputNumber number)
    {
        if (number.Error is string error)
        {
            throw UserError.BadInput(error);
        }

        ProofRequest request = _shape with { Number = number.Value };
        if (_factors.Length > 0)
        {
            request = request with { KnownFactors = [.. _factors.Where(factor => ProofFields.DividesNeighbour(factor, number.Value))] };
        }

        return ProofFields.Refusal(request) is string refusal
            ? throw UserError.BadInput(refusal)
            : new ProofJob(request) { Input = number };
    }

    private static ProofRequest ReadShape(ParseResult parsed)
    {
        ProofMethod method = Method.Read(parsed) ?? ProofMethod.Auto;
        (CofactorRule? cofactor, CurveCounter? counter) = (Cofactor.Read(parsed), Counter.Read(parsed));
        if (method != ProofMethod.GoldwasserKilian && (counter is not null || (cofactor is not null && method != ProofMethod.Ecpp)))
        {
            throw UserError.BadInput(counter is null ? "--cofactor needs --method gk or ecpp" : "--counter needs --method gk");
        }

        if (method is not (ProofMethod.Auto or ProofMethod.Classical) && parsed.GetValue(FactorsOption.Factors) is not null)
        {
            throw UserError.BadInput("--factors needs --method auto or classical, since the other methods use no factors");
        }

        return new ProofRequest(0)
        {
            Method = method,
            Format = parsed.ChosenFormat() ?? CertificateFormat.Json,
            Seed = (ulong?)parsed.Integer(Seed, 0, ulong.MaxValue),
            Cofactor = cofactor ?? CofactorRule.Smooth,
            Counter = counter ?? CurveCounter.Auto,
            DownTo = (ulong?)parsed.Integer(DownTo, 0, ulong.MaxValue),
            Safe = parsed.GetValue(Safe),
        };
    }
}
