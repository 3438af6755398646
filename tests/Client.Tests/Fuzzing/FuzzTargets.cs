using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using Downrun.Client.Parsing;
using Downrun.Client.Tests.Reading;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Tests.Fuzzing;

/// <summary>Every reader of the product. A new one needs one more line in <see cref="All"/>, or one more sample.</summary>
internal static class FuzzTargets
{
    // Longer numbers cost the time of many inputs, and try the arithmetic and not the reader.
    private const int MostComputedNumbers = 20;
    private const int MostCheckedBits = 130;

    private static readonly LocalRunner Runner = new(1);

    private static readonly string[] Expressions =
    [
        "2^127-1", "(10^17−1)/9", "3×2¹⁰+1", "0xFF FFFFFFC5", "1,000,003 + 7_000", "12#+5!-fib(20)*lucas(3)", "-(-2)**3",
        "(z+1)^5/(z^2-3)", "3*z²-z/5", "C(20,5)/gcd(12,18)+p(10)%7<4>", "primU(3,-1,12)*primV(1,-1,9)-lucasU(2,5,7)",
    ];

    private static readonly string[] Chains =
        ["((17, 41), (11, 75), 59), ((52, 35), (39, 9), 37)", "# 107\n[((17,-66),(11,75),59);\n((52,35),(39,9),37)].\n"];

    private static readonly string[] Lists =
    [
        "My primes\n# note\np = \"2^31-1\";\n1 000 003 // one\n12\\\n34\n",
        "P:\n  00:ff:ff:\n  c5\nG: 2 (0x2)\n",
        "FFFFFFFF FFFFFFFF C90FDAA2\n2168C234 C4C6628B",
        "[Candidate]\nN=$FFFF\n[Candidate]\nN$=1F", "20240101000000 2 6 100 7 2 E3\n", "18446744073709551557\n18446744073709551629\n",
    ];

    private static readonly string[] Tables =
    [
        "Title,,\n,,\nn,p,note\n1,101,\"a, \"\"b\"\"\nc\"\n2,\"1,009\",\n3,#N/A,x\n",
        "sep=;\np;day\n1,00E+12;2024-01-05\n=\"7\";\n",
        "# n p\n1 101\n2 2^5 - 1\n",
        "n\tp\n\t101\n7\t103.0\n", "| n | p |\n|---|---|\n| 1 | 101 |\n", "101,103\n107,109",
    ];

    private static readonly string[] Sieves =
    [
        "ABC $a*2^$b$c // sieved\n3 103 -1\n5 148 +1\n",
        "ABCD $a.97#+$b [189 -1]\n12 2\n8 -2\nABCD M$a [3]\n2\n",
        "1000:M:1:2:258\n3 103\n5 148\n", "1000:3:4:2:63\n3 10\n", "ABCD $a*2^70+1 & $a*2^70-1 [597]\n318\n",
        "99991:P:5:2:65\n4 31\n", "ABC Phi($a,$b)+U(3,-1,$a)-V($b,2,9)\n36 10\n", "ABC R$a+26!$b-nextprime(L($a))*fermat($b)\n23 3\n",
    ];

    private static readonly string[] Brackets =
    [
        "Title\n%1 = [101, 2^5-1,\n '107', \"1,009\"]~;\n", "(5, 7, 11)\n(11, 13, 17)\n", "[2, 3; 5, 7]", "[[\"a\", 101], [\"b\", 103]]",
        "[2 3]\n\n[5 7]\n", "{2305843009213694000, Phi(3,10)}", "p=\n[101]\n",
    ];

    private static readonly string[] Logs =
    [
        "67# -101 is 3-PRP! (0.0003s+0.0001s)\n597.2^70+1\n- Complete Set -\nRunning N-1 test using base 3\nF(11)/2 has factors: 2\n",
        "2*5^4-1 = 1249 is prime! (4 decimal digits, P = 3)  Time : 2.125 ms.\n2*5^5-1 is not prime.  RES64: 5274636D41A8D028\n",
    ];

    private static readonly string[] Records =
    [
        "{\"line\":1,\"digits\":2,\"expression\":\"2^5-1\",\"name\":\"p\",\"number\":\"31\"}\n{\"line\":2,\"error\":\"x\"}\n",
        "[\n {\"p\": 101, \"number\": 7},\n {\"number\": \"\\ud800\"}\n]",
    ];

    private static readonly string[] Factors =
    [
        "120 = 2^3 * 3 * 5\n7 # seven\n12: 2 2 3\n", "2\u00B3 \u00B7 1000003<7>", "p1 factor: 2\nprp7 factor: 1000003\n",
        "[(2, 3),\n (17, 1)]", "{2: 3, 17: 1}", "Mat([7, 1])", "{\"id\":\"1\",\"factors\":[[\"2\",2],[\"5\",1]]}", "2 3\n1000003 1\n",
        "GMP-ECM 7\nFound prime factor of 3 digits: 101\nPrime cofactor 103 has 3 digits\n", "Info:Square Root: Factors: 101 103\n",
    ];

    private static readonly string[] Searches =
    [
        "10^19+k k=1..99", "3*2^n-1 n=2..40", "(10^n-1)/9 n=1..2^5", "k*97#-k/1 k=-5..5", "n!+M(2*n+1) n=0..9", "7-2^(x+3)+2^x x=0..1",
        "k*2^9±1 k=3..99:6", "(2^n+1)/3+n/2*4 n=0..9",
    ];

    private static readonly string[] Keys =
    [
        "no-pty,command=\"a b\" ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIDoRkVV+Urz/i7PTwn7gCFh/ulBrT01T6hj7NP+V93N7 me\n",
        "---- BEGIN SSH2 PUBLIC KEY ----\nComment: a\nAAAAB3NzaC1kc3MAAAABFwAAAAELAAAAAQQAAAABBQ==\n---- END SSH2 PUBLIC KEY ----\n",
        "{\"keys\":[{\"kty\":\"OKP\",\"crv\":\"X25519\",\"x\":\"GU6xhWZtn6WEt018ONS3wOYslyGdy3zX75MS2IB7vXw\"}]}",
        "[{\"field\":{\"p\":\"0x17\"},\"a\":1,\"b\":4,\"order\":29,\"subgroups\":[{\"x\":0,\"y\":2,\"order\":29,\"cofactor\":1}]}]",
        "{\"field\":{\"m\":5,\"e1\":2,\"e2\":0,\"e3\":0},\"a\":1,\"b\":1,\"order\":22,\"subgroups\":"
            + "[{\"x\":3,\"y\":2,\"order\":22,\"cofactor\":1,\"points\":[{\"x\":8,\"y\":2,\"order\":11}]}]}",
    ];

    public static IReadOnlyDictionary<string, FuzzTarget> All { get; } = new Dictionary<string, FuzzTarget>
    {
        ["expressions"] = new(() => Texts(Expressions), ReadExpression, typeof(InputException)),
        ["lists"] = new(() => Texts(Lists), ReadNumbers, typeof(InputException)),
        ["tables"] = new(() => Texts(Tables), ReadNumbers, typeof(InputException)),
        ["sieves"] = new(() => Texts(Sieves), ReadNumbers, typeof(InputException)),
        ["brackets"] = new(() => Texts(Brackets), ReadNumbers, typeof(InputException)),
        ["logs"] = new(() => Texts(Logs), ReadNumbers, typeof(InputException)),
        ["records"] = new(() => Texts(Records), ReadNumbers, typeof(InputException)),
        ["factors"] = new(() => Texts(Factors), ReadFactors, typeof(InputException)),
        ["searches"] = new(() => Texts(Searches), ReadSearch, typeof(InputException)),
        ["json"] = Certificates(CertificateFormat.Json, "every-kind.json"),
        ["primo"] = Certificates(CertificateFormat.Primo, "primo3.out"),
        ["pari"] = Certificates(CertificateFormat.Pari, "curves.gp", "n-minus-1.gp"),
        ["mpu"] = Certificates(CertificateFormat.Mpu, "every-block.txt"),
        ["chains"] = new(
            () => Chains.Select(Encoding.UTF8.GetBytes),
            bytes => _ = CertificateReader.Open(new MemoryStream(bytes), 107, CancellationToken.None).Steps.Count(),
            typeof(CertificateFormatException),
            typeof(InvalidStepException)),
        ["descents"] = new(
            () => Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Vectors", "descents"), "half.*").Order().Select(
                File.ReadAllBytes),
            bytes => Descent.Read(new MemoryStream(bytes)),
            typeof(FormatException)),
        ["archives"] = new(PackedCertificates, ReadArchive, typeof(FormatException), typeof(InvalidDataException), typeof(IOException)),
        ["der"] = new(Parameters, ReadParameters, typeof(InputException)),
        ["keys"] = new(() => Texts(Keys), ReadParameters, typeof(InputException)),
        ["vetting"] = new(ParameterOutlineSamples, ParameterOutlines.Read, typeof(InputException)),
        ["rows"] = new(StoredRows.Samples, StoredRows.Read, typeof(InvalidDataException), typeof(JobException)),
    };

    private static IEnumerable<byte[]> Texts(string[] texts) => texts.Select(Encoding.UTF8.GetBytes);

    private static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(Repository.Root, "tests", "NumberTheory.Tests", "Fixtures", name));

    // An input's length picks among the ways to read it, so that the input alone repeats a failure.
    private static void ReadExpression(byte[] input)
    {
        string text = Encoding.UTF8.GetString(input);
        _ = (input.Length % 5) switch
        {
            0 => PolynomialExpression.Parse(text, 1009),
            1 => ElementExpression.Parse(text, GaloisField.Create(7, [5, 0, 0, 1])),
            2 => ElementExpression.Parse(text, GaloisField.Create(2, [1, 1, 0, 1])),
            _ => (object)NumberExpression.ParseSigned(text),
        };
    }

    private static void ReadNumbers(byte[] input)
    {
        string?[] columns = [null, null, null, "p", "2", "all", null];
        NumberLayout layout = (input.Length % 11) switch { 0 => NumberLayout.List, 1 => NumberLayout.Wrapped, _ => NumberLayout.Auto };
        var options = new ReadingOptions(CsvRows.Read)
        {
            Layout = layout,
            IsHex = input.Length % 13 == 0,
            Column = columns[input.Length % columns.Length],
        };
        NumberFile file = NumberFile.Read(new MemoryStream(input), options);
        RefuseFirst(file.Numbers.Take(MostComputedNumbers).Select(number => number.Error));
    }

    private static void ReadFactors(byte[] input) => RefuseFirst(
        FactorFile.Read(new MemoryStream(input), CsvRows.Read).Numbers.Take(MostComputedNumbers).Select(number => number.Error));

    private static void ReadSearch(byte[] input)
    {
        string[] words = Encoding.UTF8.GetString(input).Split(' ', 2);
        var plan = new SearchPlan(SearchRequest.Parse(words[0], words[^1]), CancellationToken.None);
        var last = new Find(plan.PlaceOf(plan.Request.Count, 0) - 1);
        if (plan.Forms[^1].Candidates.IsExactAt(plan.Request.Count - 1))
        {
            Assert.Equal(NumberExpression.ParseSigned(plan.Text.ExpressionOf(last)), plan.NumberOf(last));
        }
    }

    private static void RefuseFirst(IEnumerable<string?> errors)
    {
        if (errors.OfType<string>().ToList() is [string error, ..])
        {
            throw new InputException(error);
        }
    }

    /// <summary>The samples are the fixtures, and the last of them as it is written anew.</summary>
    private static FuzzTarget Certificates(CertificateFormat format, params string[] fixtures) => new(
        () => fixtures.Select(Fixture).Append(Write(CertificateReader.ReadAll(new MemoryStream(Fixture(fixtures[^1]))), format)),
        input => Verify(new MemoryStream(input)),
        typeof(CertificateFormatException),
        typeof(InvalidStepException));

    private static byte[] Write(Certificate certificate, CertificateFormat format)
    {
        using var output = new MemoryStream();
        CertificateWriter.Write(certificate, format, output);
        return output.ToArray();
    }

    private static int Verify(Stream input)
    {
        Certificate certificate = CertificateReader.ReadAll(input);
        Task<VerificationResult> verdict = Verifier.VerifyAsync(
            certificate,
            Runner,
            CancellationToken.None,
            step => step.N.GetBitLength() > MostCheckedBits && QuickConditions.Check(step) is null);
        return verdict.GetAwaiter().GetResult() is VerificationResult.Invalid invalid ? throw new InvalidStepException(invalid.Reason) : 0;
    }

    private static IEnumerable<byte[]> PackedCertificates()
    {
        using MemoryStream gzipped = new(), zipped = new();
        using (var gzip = new GZipStream(gzipped, CompressionLevel.Optimal))
        {
            gzip.Write(Fixture("curves.gp"));
        }

        using (var zip = new ZipArchive(zipped, ZipArchiveMode.Create))
        {
            Add(zip, "a.gp", Fixture("n-minus-1.gp"));
            Add(zip, "more/b.gp.gz", gzipped.ToArray());
        }

        return [gzipped.ToArray(), zipped.ToArray()];

        static void Add(ZipArchive zip, string name, byte[] content)
        {
            ZipArchiveEntry entry = zip.CreateEntry(name);
            entry.LastWriteTime = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);
            using Stream stream = entry.Open();
            stream.Write(content);
        }
    }

    private static void ReadArchive(byte[] input) =>
        Archives.Read(new MemoryStream(input), Verify, files => files.Sum(file => Verify(file.Open())));

    private static IEnumerable<byte[]> Parameters() =>
        from path in Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Vectors", "vetting"), "*.pem").Order(StringComparer.Ordinal)
        let pem = File.ReadAllText(path)
        let der = Convert.FromBase64String(pem[PemEncoding.Find(pem).Base64Data])
        from sample in new[] { der, der, Encoding.ASCII.GetBytes(pem) }
        select sample;

    private static IEnumerable<byte[]> ParameterOutlineSamples() =>
        ParameterOutlines.Samples(Parameters().Where(sample => sample[0] != (byte)'-').Distinct());

    private static void ReadParameters(byte[] input) => RefuseFirst(input.Length % 3 == 0
        ? Files.Read(input).Numbers.Take(MostComputedNumbers).Select(number => number.Error)
        : ParameterFile.Read(new MemoryStream(input)).Select(entry => entry.Error));
}
