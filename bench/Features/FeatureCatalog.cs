using System.Diagnostics;
using System.Globalization;
using System.Text;
using Downrun.NumberTheory;

namespace Downrun.Bench.Features;

/// <summary>Every command that computes, small and large. PARI draws the inputs from a seed.</summary>
internal sealed class FeatureCatalog(int seed)
{
    private const string Pari = "PARI", Perl = "MPU::GMP", OpenSsl = "OpenSSL";

    private static readonly ProofOptions OneThread = new() { Threads = 1 };

    private int _draws;

    public Feature[] All =>
    [
        new("prove, 100 digits", Pari, 10, () => Prove(100)),
        new("prove, 600 digits", Pari, 2, () => Prove(600)),
        new("prove, 300 primes of 256 bits", Perl, 1, () => ProveList(256, 300)),
        new("verify, 100 digits", Pari, 5, () => Verify(100)),
        new("verify, 800 digits", Pari, 1, () => Verify(800)),
        new("convert, 800 digits", Pari, 1, () => Convert(800)),
        new("test, a prime of 100 digits", Pari, 5, () => Test(Prime(100), exitCode: 0)),
        new("test, a composite of 15,000 digits", Pari, 1, () => Test(RoughComposite(15_000), exitCode: 1)),
        new("test, 100,000 numbers of 128 bits", Pari, 1, () => TestList(128, 100_000)),
        new("search, 1,000,000 offsets at 30 digits", Pari, 1, () => Search(30, 1_000_000)),
        new("search, 20,000 offsets at 1,000 digits", Pari, 1, () => Search(1000, 20_000)),
        new("factor, 12 by 12 digits", Pari, 5, () => Factor(12, 12)),
        new("factor, 30 by 30 digits", Pari, 2, () => Factor(30, 30)),
        new("factor, 18 by 100 digits", Pari, 5, () => Factor(18, 100)),
        new("vet, a group of 512 bits", Pari, 3, () => Vet(512)),
        new("vet, a group of 2,048 bits", Pari, 1, () => Vet(2048)),
        new("generate group, 512 bits", OpenSsl, 10, () => Group(512)),
        new("generate group, 1,024 bits", OpenSsl, 5, () => Group(1024)),
        new("generate curve, 64 bits", Pari, 5, () => Curve(64)),
        new("generate curve, 128 bits", Pari, 3, () => Curve(128)),
        new("count, 64 bits", Pari, 5, () => Count(64)),
        new("count, 256 bits", Pari, 2, () => Count(256)),
        new("curve order, 64 bits", Pari, 5, () => Order(64)),
        new("curve order, 160 bits", Pari, 3, () => Order(160)),
    ];

    private static Func<string, Measurement> InPari(string script) =>
        folder => Measure.Pari(script.Replace(Sample.FileName, Path.Combine(folder, Sample.FileName), StringComparison.Ordinal));

    private static Func<string, Measurement> Program(string name, params string[] arguments) =>
        folder => Measure.Run(new ProcessStartInfo(name, arguments) { WorkingDirectory = folder });

    private static BigInteger Parse(string number) => BigInteger.Parse(number, CultureInfo.InvariantCulture);

    private static MemoryStream StreamOf(string text) => new(Encoding.UTF8.GetBytes(text));

    private static Sample Test(string number, int exitCode) => new(["test", number], InPari($"print(ispseudoprime({number}))"))
    {
        ExitCode = exitCode,
        Request = ("tests", [new { number }]),
        Call = () => Primes.TestAsync(Parse(number)),
    };

    /// <summary>The elements of the vector that the script ends in.</summary>
    private string[] Draw(string script) =>
        Measure.Pari($"setrand({seed} + {_draws++}); drawn = (() -> {script})(); foreach(drawn, value, print(value))").Output.Split('\n');

    private string Prime(int digits) => Draw($"[randomprime([10^{digits - 1}, 10^{digits}])]")[0];

    private string RoughComposite(int digits) =>
        Draw($"p = vecprod(primes([2, 10^6])); until(gcd(n, p) == 1, n = random([10^{digits - 1}, 10^{digits}])); [n]")[0];

    private string Certificate(int digits) => Measure.InEmptyFolder(
        folder => Measure.Downrun(folder, "prove", Prime(digits), "--method", "ecpp", "--format", "pari", "-o", "-").Output)
        .ReplaceLineEndings("");

    private Sample Prove(int digits)
    {
        string number = Prime(digits);
        return new(["prove", number], InPari($"write(\"{Sample.FileName}\", primecert({number}))"))
        {
            Request = ("proofs", [new { number }]),
            Call = () => Primes.ProveAsync(Parse(number)),
        };
    }

    private Sample ProveList(int bits, int count)
    {
        const string ProveEach = """
            chomp; open my $file, ">", "$..txt"; print $file (Math::Prime::Util::GMP::is_provable_prime_with_cert($_))[1]
            """;
        string[] numbers = Draw($"vector({count}, i, randomprime([2^{bits - 1}, 2^{bits}]))");
        return new(
            ["prove", "--input", Sample.FileName, "--layout", "list", "-o", "proofs"],
            Program("perl", "-MMath::Prime::Util::GMP", "-ne", ProveEach, Sample.FileName))
        {
            File = string.Join('\n', numbers),
            Request = ("proofs", [.. numbers.Select(number => new { number })]),
            Call = () => Parallel.ForEachAsync(
                numbers, async (number, stop) => await Primes.ProveAsync(Parse(number), OneThread, null, stop)),
        };
    }

    private Sample Verify(int digits)
    {
        string certificate = Certificate(digits);
        return new(["verify", Sample.FileName], InPari($"print(primecertisvalid(read(\"{Sample.FileName}\")))"))
        {
            File = certificate,
            Request = ("verifications", [new { certificate }]),
            Call = () => PrimeCertificate.Read(StreamOf(certificate)).VerifyAsync(),
        };
    }

    private Sample Convert(int digits)
    {
        string certificate = Certificate(digits);
        return new(
            ["convert", Sample.FileName, "--format", "primo", "--no-verify"],
            InPari($"print(primecertexport(read(\"{Sample.FileName}\"), 1))"))
        {
            File = certificate,
            Call = () => Task.Run(() => PrimeCertificate.Read(StreamOf(certificate)).Write(Stream.Null, CertificateFileFormat.Primo)),
        };
    }

    private Sample TestList(int bits, int count)
    {
        string[] numbers = Draw($"vector({count}, i, 2 * random([2^{bits - 2}, 2^{bits - 1}]) + 1)");
        return new(
            ["test", "--input", Sample.FileName, "--layout", "list"],
            InPari($"foreach(readvec(\"{Sample.FileName}\"), n, print(n, \" \", ispseudoprime(n)))"))
        {
            File = string.Join('\n', numbers),
            ExitCode = 1,
            Call = () => Parallel.ForEachAsync(
                numbers, async (number, stop) => await Primes.TestAsync(Parse(number), PrimalityTest.BailliePsw, OneThread, null, stop)),
        };
    }

    private Sample Search(int digits, int offsets)
    {
        string start = Draw($"[random([10^{digits - 1}, 10^{digits}])]")[0];
        (string form, string range) = ($"{start}+k", $"k=1..{offsets}");

        // Handing a short number to a thread costs PARI more than its test.
        const int FewestParallelDigits = 300;
        string script = digits < FewestParallelDigits
            ? $"forprime(n = {start} + 1, {start} + {offsets}, print(n))"
            : $"foreach(parselect(ispseudoprime, vector({offsets}, k, {form})), n, print(n))";
        return new(["search", form, "--range", range], InPari(script))
        {
            Request = ("searches", [new { form, range }]),
            Call = async () => await Primes.SearchAsync(form, range).CountAsync(),
        };
    }

    private Sample Factor(int smallerDigits, int largerDigits)
    {
        string number = $"{Parse(Prime(smallerDigits)) * Parse(Prime(largerDigits))}";
        return new(["factor", number], InPari($"default(factor_proven, 1); print(factor({number}))"))
        {
            Request = ("factorings", [new { number }]),
            Call = () => Primes.FactorAsync(Parse(number)),
        };
    }

    private Sample Vet(int bits)
    {
        string file = Measure.InEmptyFolder(
            folder => Measure.Downrun(folder, "generate", "group", "--bits", $"{bits}", "--seed", Prime(20)).Output);
        string[] lines = Measure.Run(new ProcessStartInfo("openssl", "asn1parse"), file + "\n").Output.Split('\n');
        string p = "0x" + lines[1].Split(':')[^1];

        // Once (p − 1)/2 is proved, one power proves p (Pocklington).
        return new(["vet", Sample.FileName, "--security", "0"], InPari($"p = {p}; print(#primecert(p \\ 2), Mod(2, p)^(p - 1) == 1)"))
        {
            File = file,
            Request = ("vettings", [new { file, security = 0 }]),
            Call = () => Parameters.VetAsync(StreamOf(file), new() { SecurityBits = 0 }),
        };
    }

    private Sample Group(int bits)
    {
        string text = Prime(20);
        return new(["generate", "group", "--bits", $"{bits}", "--seed", text], Program("openssl", "dhparam", $"{bits}"))
        {
            Request = ("groups", [new { bits, seed = text }]),
        };
    }

    private Sample Curve(int bits)
    {
        string p = Draw($"[randomprime([2^{bits - 1}, 2^{bits}])]")[0];
        string script = $"p = {p}; until(isprime(order), order = ellsea(ellinit([-3, random(p)], p), 1)); print(order)";
        return new(["generate", "curve", "--p", p, "--a", "-3", "--seed", p], InPari(script))
        {
            Request = ("curves", [new { p, a = "-3", seed = p }]),
        };
    }

    private Sample Count(int bits)
    {
        string[] drawn = Draw($"p = randomprime([2^{bits - 1}, 2^{bits}]); [p, random(p), random(p)]");
        (string p, string a, string b) = (drawn[0], drawn[1], drawn[2]);
        return new(["count", "--p", p, "--a", a, "--b", b], InPari($"print(ellcard(ellinit([{a}, {b}], {p})))"))
        {
            Request = ("counts", [new { p, a, b }]),
            Call = () => EllipticCurves.CountPointsAsync(Parse(p), Parse(a), Parse(b)),
        };
    }

    private Sample Order(int bits)
    {
        string[] drawn = Draw(
            $"p = randomprime([2^{bits - 1}, 2^{bits}]); [a, x, y] = vector(3, i, random(p)); [p, a, (y^2 - x^3 - a*x) % p, x, y]");
        (string p, string a, string b, string x, string y) = (drawn[0], drawn[1], drawn[2], drawn[3], drawn[4]);
        return new(
            ["curve", "order", $"{x},{y}", "--p", p, "--a", a, "--b", b], InPari($"print(ellorder(ellinit([{a}, {b}], {p}), [{x}, {y}]))"))
        {
            Call = () => EllipticCurve.Create(Parse(p), Parse(a), Parse(b)).Point(Parse(x), Parse(y)).FindOrderAsync(),
        };
    }
}
