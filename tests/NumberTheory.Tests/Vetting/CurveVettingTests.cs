using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Tests.PointCounting;
using Downrun.NumberTheory.Vetting;
using static Downrun.NumberTheory.Tests.Vetting.DerWriting;
using Coordinates = (System.Numerics.BigInteger X, System.Numerics.BigInteger Y);

namespace Downrun.NumberTheory.Tests.Vetting;

public class CurveVettingTests
{
    private const string P256 = "1.2.840.10045.3.1.7";

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Changing_each_field_of_a_sound_curve_fails_the_right_check(int seed)
    {
        BigInteger[] numbers = Counting.Numbers(Pari.Run($$"""
            setrand({{seed}}); p = randomprime([2^68, 2^69]);
            until(n % 4 == 0 && isprime(n / 4), a = random(p); b = random(p); E = ellinit([a, b], p); n = ellsea(E, 4));
            q = n / 4; G = ellmul(E, random(E), 4); K = ellmul(E, G, random(q)); until(ellmul(E, S, q) != [0], S = random(E));
            print(strjoin(lift(concat([[p, a, b, q], G, K, S, [nextprime(p + 1), nextprime(q + 1)]])), " "))
            """)[0]);
        var sound = new Claim(numbers[0], numbers[1], numbers[2], (numbers[4], numbers[5]), numbers[3], 4, (numbers[6], numbers[7]));
        Coordinates outside = (numbers[8], numbers[9]);
        (Claim Claim, string Failed)[] cases =
        [
            (sound, ""),
            (sound with { H = null }, ""),
            (sound with { P = 3 * sound.P }, "p-prime"),
            (sound with { P = numbers[10] }, "generator public-key"),
            (sound with { A = sound.A + 1 }, "generator public-key"),
            (sound with { B = sound.B + 1 }, "generator public-key"),
            (sound with { A = sound.P - 3, B = 2 }, "nonsingular"),
            (sound with { G = (sound.G.X + 1, sound.G.Y) }, "generator"),
            (sound with { G = (sound.G.X, sound.G.Y + 1) }, "generator"),
            (sound with { G = (sound.G.X + sound.P, sound.G.Y) }, "generator"),
            (sound with { G = outside }, "order"),
            (sound with { Q = numbers[11] }, "order public-key"),
            (sound with { Q = 2 * sound.Q, H = 2 }, "q-prime"),
            (sound with { Q = 0 }, "q-prime order"),
            (sound with { H = 1 }, "order"),
            (sound with { H = 5 }, "order"),
            (sound with { H = 0 }, "order"),
            (sound with { Key = outside }, "public-key"),
            (sound with { Key = (sound.Key.X, sound.Key.Y + 1) }, "public-key"),
        ];
        foreach ((Claim claim, string failed) in cases)
        {
            Assert.Equal((claim, failed), (claim, (await Vet.RunAsync(claim.ToFile())).Failed()));
        }
    }

    [Fact]
    public async Task Orders_and_weak_embeddings_of_small_curves_agree_with_PARI()
    {
        string[] lines = Pari.Run("""
            setrand(4);
            {for(i = 1, 150, p = randomprime([5, 2^(4 + i \ 6)]); E = ellinit([random(p), random(p)], p);
              if(#E && (n = ellcard(E)) > 1, f = factor(n)[, 1]; q = f[1 + random(#f)]; G = ellmul(E, random(E), n / q);
                if(G != [0], weak = q != p && znorder(Mod(p, q)) < 100;
                  print(strjoin(lift([p, E.a4, E.a6, G[1], G[2], q, n / q, q == p, weak]), " ")))))}
            """);
        var jobs = new RecordedJobs();
        foreach (BigInteger[] row in lines.Select(line => Counting.Numbers(line)))
        {
            var claim = new Claim(row[0], row[1], row[2], (row[3], row[4]), row[5], row[6], (row[3], row[4]));
            string weakness = row[7].IsOne ? "anomalous" : row[8].IsOne ? "embedding-degree" : "";
            Assert.Equal((claim, weakness), (claim, (await Vet.RunAsync(Vet.ReadOne(claim.ToFile()), jobs)).Failed()));
            Assert.Equal($"order {weakness}".Trim(), (await Vet.RunAsync((claim with { H = claim.H + 1 }).ToFile())).Failed());
        }

        Assert.InRange(jobs.Requests.OfType<CountRequest>().Count(), 20, lines.Length - 20);
    }

    [Fact]
    public async Task A_curve_that_is_too_large_to_count_is_undecided()
    {
        // The point (2, 0) has order 2 on y² = x³ + x − 10.
        BigInteger p = (BigInteger.One << 1279) - 1;
        VetResult result = await Vet.RunAsync(new Claim(p, 1, p - 10, (2, 0), 2, (p + 1) / 2, (2, 0)).ToFile());
        Assert.Equal(["order"], result.NamesOf(CheckResult.Undecided));
    }

    [Fact]
    public async Task Each_form_of_a_point_is_held_to_its_rules()
    {
        CurveParameters curve = NamedCurves.Find(P256);
        byte[] x = curve.BasePoint[1..33], y = curve.BasePoint[33..];
        byte odd = (byte)(y[^1] & 1);
        foreach (byte[] key in (byte[][])[[2, .. x], [3, .. x], [(byte)(6 + odd), .. x, .. y]])
        {
            Assert.Equal("", (await Vet.RunAsync(curve with { PublicKey = key })).Failed());
        }

        // No point of P-256 has x = 1.
        foreach (byte[] key in (byte[][])[[], [0], [4, .. x], [5, .. x, .. y], [(byte)(7 - odd), .. x, .. y], [2, .. Octets(1, 32)]])
        {
            Assert.Equal("public-key", (await Vet.RunAsync(curve with { PublicKey = key })).Failed());
        }

        Assert.Equal("generator", (await Vet.RunAsync(curve with { BasePoint = [0] })).Failed());
    }

    [Theory]
    [InlineData("1.3.101.110", "09", "")]
    [InlineData("1.3.101.110", "00", "public-key")] // Order 2.
    [InlineData("1.3.101.110", "01", "public-key")] // Order 4.
    [InlineData("1.3.101.110", "02", "public-key")] // On the twist.
    [InlineData("1.3.101.112", "5866666666666666666666666666666666666666666666666666666666666666", "")]
    [InlineData("1.3.101.112", "01", "public-key")] // The neutral element.
    [InlineData("1.3.101.112", "00", "public-key")] // Order 4.
    [InlineData("1.3.101.112", "ffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f", "public-key")] // y > p.
    public async Task A_key_for_Curve25519_must_lie_in_the_subgroup(string algorithm, string key, string failed) =>
        Assert.Equal(failed, (await Vet.RunAsync(PublicKey(algorithm, null, Convert.FromHexString(key.PadRight(64, '0'))))).Failed());

    [Theory]
    [InlineData(P256, "")]
    [InlineData("1.3.132.0.10", "cm-discriminant")] // secp256k1
    [InlineData("1.3.132.0.33", "twist")] // P-224
    public async Task Known_weaknesses_are_warnings(string oid, string warnings)
    {
        VetResult result = await Vet.RunAsync(Encode(oid));
        Assert.Equal(("", warnings), (result.Failed(), string.Join(' ', result.NamesOf(CheckResult.Warning))));
    }

    [Fact]
    public async Task A_standard_curve_with_another_base_point_does_not_get_its_name()
    {
        CurveParameters standard = NamedCurves.Find(P256) with { Name = null };
        Assert.StartsWith("P-256", (await Vet.RunAsync(standard)).StandardName, StringComparison.Ordinal);

        CurveParameters forged = standard with { BasePoint = [2, .. Octets(0, 32)] };
        CurveParameters negated = standard with { BasePoint = [2, .. standard.BasePoint[1..33]] };
        foreach (CurveParameters curve in (CurveParameters[])[forged, negated, forged with { A = standard.A + standard.Modulus }])
        {
            VetResult result = await Vet.AtStrengthAsync(curve, Strength.DefaultBits);
            Assert.Equal(("lookalike", null), (result.Failed(), result.StandardName));
        }
    }

    [Theory]
    [InlineData("1.2.840.10045.3.1.1", 112, "size")] // P-192
    [InlineData("1.3.132.0.33", 112, "")] // P-224
    [InlineData("1.3.132.0.33", 128, "size")]
    [InlineData(P256, 128, "")]
    public async Task A_curve_has_the_strength_that_is_asked_for(string oid, int security, string failed) =>
        Assert.Equal(failed, (await Vet.AtStrengthAsync(NamedCurves.Find(oid), security)).Failed());

    private sealed record Claim(
        BigInteger P, BigInteger A, BigInteger B, Coordinates G, BigInteger Q, BigInteger? H, Coordinates Key)
    {
        private int Size => P.GetByteCount(isUnsigned: true);

        public byte[] ToFile()
        {
            object[] parameters = [1, Sequence("1.2.840.10045.1.1", P), Sequence(Octets(A, Size), Octets(B, Size)), Point(G), Q, H];
            return PublicKey("1.2.840.10045.2.1", parameters, Point(Key));
        }

        private byte[] Point(Coordinates point) => [4, .. Octets(point.X, Size), .. Octets(point.Y, Size)];
    }
}
