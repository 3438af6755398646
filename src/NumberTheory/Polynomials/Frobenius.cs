namespace Downrun.NumberTheory.Polynomials;

/// <summary>
/// The powers in a quotient ring over F_q that Frobenius needs. With q = p^n they take one power of the length of p, since
/// u(x)^p is u, with its coefficients conjugated, at x^p (von zur Gathen and Shoup 1992).
/// </summary>
internal sealed class Frobenius(QuotientRing ring)
{
    private readonly Field _field = ring.Modulus.Field;
    private Coset? _xToTheP;
    private Composition? _atXToTheP;

    // A composition costs about as many products as the square root of the ring's degree, and a power one for each bit.
    private bool Composes => _field.Degree > 1 && _field.Characteristic.GetBitLength() > Math.Sqrt(ring.Modulus.Degree);

    private Coset XToTheP => _xToTheP ??= ring.PowerOfX(_field.Characteristic);

    /// <summary>x^q.</summary>
    public Coset OfX()
    {
        if (!Composes)
        {
            return ring.PowerOfX(_field.Size);
        }

        Coset power = XToTheP;
        for (int i = 1; i < _field.Degree; i++)
        {
            power = ToTheP(power);
        }

        return power;
    }

    /// <summary>value^((q − 1)/2), for an odd q. That exponent is (p − 1)/2 times 1 + p + … + p^(n−1).</summary>
    public Coset HalfPower(Coset value)
    {
        if (!Composes)
        {
            return value.Power(_field.Size / 2);
        }

        Coset factor = value.Power(_field.Characteristic / 2), product = factor;
        for (int i = 1; i < _field.Degree; i++)
        {
            product = factor * ToTheP(product);
        }

        return product;
    }

    private Coset ToTheP(Coset value)
    {
        _atXToTheP ??= new Composition(XToTheP, uses: _field.Degree - 1);
        return _atXToTheP.Apply(new Coset(ring, new Polynomial(_field, _field.Conjugates(value.Value.Values))));
    }
}
