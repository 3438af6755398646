using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>The positive definite form Ax² + Bxy + Cy², with the root τ = (−B + √D)/2A (Cohen 1993, chapter 5).</summary>
internal readonly record struct QuadraticForm(long A, long B, long C)
{
    /// <summary>Both terms may wrap round; their difference is right all the same.</summary>
    public long Discriminant => unchecked((B * B) - (4 * A * C));

    public bool IsReduced => -A < B && B <= A && (A < C || (A == C && B >= 0));

    /// <summary>The k for which τ + k has its real part in [−½, ½).</summary>
    public long CentringShift => (long)Math.Ceiling((B - A) / (2.0 * A));

    /// <summary>The form of −1/τ.</summary>
    public QuadraticForm Inverted => new(C, -B, A);

    /// <summary>Tells the reduced forms of one discriminant apart. The halves are mixed, since a hash code is their XOR.</summary>
    public long Key => (A << 32) + B + (A << 11);

    public static QuadraticForm Principal(long discriminant) => new(1, discriminant & 1, ((discriminant & 1) - discriminant) / 4);

    /// <summary>
    /// Reduced forms that generate the class group of a fundamental discriminant: those of the primes up to the largest reduced A, or
    /// up to 6·ln²|D| if that is less (Bach 1990). That bound assumes Riemann's hypothesis; without it a tower could fail to round.
    /// </summary>
    public static List<QuadraticForm> Generators(long discriminant)
    {
        int bound = (int)Math.Min(Math.Sqrt(-discriminant / 3.0), 6 * Math.Pow(Math.Log(-discriminant), 2));
        var forms = new List<QuadraticForm>();
        for (int p = 2; p <= bound; p++)
        {
            if (Words.IsPrime((ulong)p) && MiddleFor(p, discriminant) is int b)
            {
                forms.Add(new QuadraticForm(p, b, ((b * b) - discriminant) / (4 * p)).Reduced());
            }
        }

        return forms;
    }

    /// <summary>The form of τ + k.</summary>
    public QuadraticForm Shifted(long k) => new(A, B - (2 * A * k), C - (B * k) + (A * k * k));

    /// <summary>The primitive form of τ / n.</summary>
    public QuadraticForm Divided(long n)
    {
        long common = ExtendedGcd(ExtendedGcd(A * n * n, B * n).Gcd, C).Gcd;
        return new QuadraticForm(A * n * n / common, B * n / common, C / common);
    }

    public QuadraticForm Reduced()
    {
        QuadraticForm form = Shifted(CentringShift);
        while (!form.IsReduced)
        {
            form = form.Inverted;
            form = form.Shifted(form.CentringShift);
        }

        return form;
    }

    /// <summary>The reduced product of two reduced forms (Cohen, algorithm 5.4.7).</summary>
    public QuadraticForm Compose(QuadraticForm other)
    {
        long mean = (B + other.B) / 2;
        (long first, long y1, _) = ExtendedGcd(other.A, A);
        (long common, long x2, long y2) = ExtendedGcd(mean, first);
        long v1 = A / common, v2 = other.A / common;
        long r = ((-y1 * y2 % v1 * (other.B - mean)) - (x2 * other.C)) % v1;

        // The largest term, v2·r², is below |D|^(3/2)/5, whereas the square of the new B would overflow.
        long c = ((other.C * common) + (r * (other.B + (v2 * r)))) / v1;
        return new QuadraticForm(v1 * v2, other.B + (2 * v2 * r), c).Reduced();
    }

    /// <summary>A positive power of a reduced form.</summary>
    public QuadraticForm Power(long exponent)
    {
        if (exponent == 1)
        {
            return this;
        }

        QuadraticForm even = Compose(this).Power(exponent / 2);
        return exponent % 2 == 0 ? even : even.Compose(this);
    }

    /// <summary>The equivalent form with A prime to the level and B ≡ middle modulo twice the level (Schertz 2002).</summary>
    public QuadraticForm InSystem(int level, int middle)
    {
        for (long size = 1; ; size++)
        {
            for (long y = 0; y <= size; y++)
            {
                long x = size - y, a = (A * x * x) + (B * x * y) + (C * y * y);
                if (ExtendedGcd(x, y) is (1, long v, long minusU) && ExtendedGcd(a, level) is (1, long inverse, _))
                {
                    long b = (2 * ((C * y * v) - (A * x * minusU))) + (B * ((x * v) - (y * minusU)));
                    var form = new QuadraticForm(a, b, (A * minusU * minusU) - (B * minusU * v) + (C * v * v));
                    return form.Shifted((b - middle) / 2 % level * inverse % level);
                }
            }
        }
    }

    /// <summary>A square root of D modulo 4p, by trying each: (b + 2)² − b² = 4(b + 1).</summary>
    private static int? MiddleFor(int p, long discriminant)
    {
        int b = (int)(discriminant & 1), excess = (int)(Principal(discriminant).C % p);
        for (; excess != 0 && b + 2 <= p; b += 2)
        {
            excess += b + 1;
            excess -= excess >= p ? p : 0;
        }

        return excess == 0 ? b : null;
    }

    private static (long Gcd, long X, long Y) ExtendedGcd(long a, long b)
    {
        (long x, long y, long nextX, long nextY) = (1, 0, 0, 1);
        while (b != 0)
        {
            long quotient = a / b;
            (a, b, x, nextX, y, nextY) = (b, a - (quotient * b), nextX, x - (quotient * nextX), nextY, y - (quotient * nextY));
        }

        return a < 0 ? (-a, -x, -y) : (a, x, y);
    }
}
