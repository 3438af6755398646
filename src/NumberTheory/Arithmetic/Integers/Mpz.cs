using System.Runtime.InteropServices;

namespace Downrun.NumberTheory.Arithmetic.Integers;

/// <summary>
/// A mutable integer for inner loops: GMP's where it is installed, else a <see cref="BigInteger"/>.
/// Each operation stores its result in this instance, which may also be an operand, and returns it.
/// </summary>
internal sealed unsafe class Mpz : IDisposable
{
    private BigInteger _managed;

    public Mpz()
    {
        if (Gmp.IsAvailable)
        {
            Native = (Gmp.Integer*)NativeMemory.Alloc((nuint)sizeof(Gmp.Integer));
            Gmp.Init(Native);
        }
    }

    public Mpz(BigInteger value)
        : this() => Set(value);

    ~Mpz() => Free();

    public int Sign => Gmp.IsAvailable ? Math.Sign(Native->Size) : _managed.Sign;

    /// <summary>The bits of the absolute value.</summary>
    public long BitLength
    {
        get
        {
            if (!Gmp.IsAvailable)
            {
                return BigInteger.Abs(_managed).GetBitLength();
            }

            int size = Math.Abs(Native->Size);
            return size == 0 ? 0 : (64L * size) - BitOperations.LeadingZeroCount(Native->Limbs[size - 1]);
        }
    }

    /// <summary>Valid until this instance is disposed; its owner keeps it alive by disposing it last.</summary>
    internal Gmp.Integer* Native { get; private set; }

    public Mpz Set(BigInteger value)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(value);
        }

        int size = (int)(value.GetBitLength() / 64) + 1;
        var limbs = new Span<ulong>(Gmp.LimbsWrite(Native, size), size);
        Limbs.FromBigInteger(BigInteger.Abs(value), limbs);
        Gmp.LimbsFinish(Native, value.Sign < 0 ? -size : size);
        return this;
    }

    /// <summary>Takes its absolute value from limbs, lowest first.</summary>
    public Mpz Set(ReadOnlySpan<ulong> magnitude, bool isNegative = false)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(isNegative ? -Limbs.ToBigInteger(magnitude) : Limbs.ToBigInteger(magnitude));
        }

        magnitude.CopyTo(new Span<ulong>(Gmp.LimbsWrite(Native, Math.Max(magnitude.Length, 1)), magnitude.Length));
        Gmp.LimbsFinish(Native, isNegative ? -magnitude.Length : magnitude.Length);
        return this;
    }

    /// <summary>The limbs of the absolute value, without zeros at the top. They hold until this number changes.</summary>
    public ReadOnlySpan<ulong> Magnitude()
    {
        if (Gmp.IsAvailable)
        {
            return new ReadOnlySpan<ulong>(Native->Limbs, Math.Abs(Native->Size));
        }

        ulong[] limbs = new ulong[(BitLength + 63) / 64];
        if (limbs.Length > 0)
        {
            Limbs.FromBigInteger(BigInteger.Abs(_managed), limbs);
        }

        return limbs;
    }

    /// <summary>The absolute value modulo a positive word.</summary>
    public ulong Residue(ulong modulus) => Gmp.IsAvailable
        ? Gmp.ModLimb(Native->Limbs, Math.Abs(Native->Size), modulus)
        : (ulong)(BigInteger.Abs(_managed) % modulus);

    public BigInteger ToBigInteger()
    {
        if (!Gmp.IsAvailable)
        {
            return _managed;
        }

        BigInteger magnitude = Limbs.ToBigInteger(new ReadOnlySpan<ulong>(Native->Limbs, Math.Abs(Native->Size)));
        return Sign < 0 ? -magnitude : magnitude;
    }

    public int CompareTo(Mpz other) => Gmp.IsAvailable ? Gmp.Compare(Native, other.Native) : _managed.CompareTo(other._managed);

    public Mpz Negate()
    {
        if (!Gmp.IsAvailable)
        {
            return Store(-_managed);
        }

        Native->Size = -Native->Size;
        return this;
    }

    public Mpz Abs() => Sign < 0 ? Negate() : this;

    public Mpz Set(Mpz a)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed);
        }

        Gmp.Set(Native, a.Native);
        return this;
    }

    public Mpz Add(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed + b._managed);
        }

        Gmp.Add(Native, a.Native, b.Native);
        return this;
    }

    public Mpz Subtract(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed - b._managed);
        }

        Gmp.Subtract(Native, a.Native, b.Native);
        return this;
    }

    public Mpz Multiply(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed * b._managed);
        }

        Gmp.Multiply(Native, a.Native, b.Native);
        return this;
    }

    public Mpz Multiply(Mpz a, int b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed * b);
        }

        Gmp.MultiplySmall(Native, a.Native, b);
        return this;
    }

    /// <summary>Adds a·b to this number.</summary>
    public Mpz AddProduct(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(_managed + (a._managed * b._managed));
        }

        Gmp.AddProduct(Native, a.Native, b.Native);
        return this;
    }

    /// <summary>Takes a·b from this number.</summary>
    public Mpz SubtractProduct(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(_managed - (a._managed * b._managed));
        }

        Gmp.SubtractProduct(Native, a.Native, b.Native);
        return this;
    }

    /// <summary>The quotient, rounded toward zero.</summary>
    public Mpz Divide(Mpz a, Mpz b)
    {
        ArgumentOutOfRangeException.ThrowIfZero(b.Sign);
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed / b._managed);
        }

        Gmp.Divide(Native, a.Native, b.Native);
        return this;
    }

    /// <summary>The quotient, rounded toward zero.</summary>
    public Mpz Divide(Mpz a, uint b)
    {
        ArgumentOutOfRangeException.ThrowIfZero(b);
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed / b);
        }

        Gmp.DivideSmall(Native, a.Native, b);
        return this;
    }

    /// <summary>The residue in [0, modulus).</summary>
    public Mpz Mod(Mpz a, Mpz modulus)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(modulus.Sign);
        if (!Gmp.IsAvailable)
        {
            return Store(Big.Mod(a._managed, modulus._managed));
        }

        Gmp.Mod(Native, a.Native, modulus.Native);
        return this;
    }

    public Mpz Gcd(Mpz a, Mpz b)
    {
        if (!Gmp.IsAvailable)
        {
            return Store(BigInteger.GreatestCommonDivisor(a._managed, b._managed));
        }

        Gmp.Gcd(Native, a.Native, b.Native);
        return this;
    }

    public Mpz ShiftLeft(Mpz a, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bits);
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed << bits);
        }

        Gmp.ShiftLeft(Native, a.Native, (nuint)bits);
        return this;
    }

    /// <summary>The floor of a / 2^bits.</summary>
    public Mpz ShiftRight(Mpz a, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bits);
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed >> bits);
        }

        Gmp.ShiftRight(Native, a.Native, (nuint)bits);
        return this;
    }

    /// <summary>The residue in [0, 2^bits).</summary>
    public Mpz LowBits(Mpz a, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bits);
        if (!Gmp.IsAvailable)
        {
            return Store(a._managed & ((BigInteger.One << bits) - 1));
        }

        Gmp.LowBits(Native, a.Native, (nuint)bits);
        return this;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private Mpz Store(BigInteger value)
    {
        _managed = value;
        return this;
    }

    private void Free()
    {
        if (Native != null)
        {
            Gmp.Clear(Native);
            NativeMemory.Free(Native);
            Native = null;
        }
    }
}
