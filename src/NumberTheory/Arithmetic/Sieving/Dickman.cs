namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>Dickman's function ρ.</summary>
internal static class Dickman
{
    private const int PointsPerUnit = 128;
    private const int LargestArgument = 24;

    private static readonly double[] Table = Tabulate();

    /// <summary>The share of numbers near x whose primes are all below the u-th root of x.</summary>
    public static double Rho(double u)
    {
        double place = Math.Max(u, 0) * PointsPerUnit;
        int index = (int)Math.Min(place, Table.Length);
        return index + 1 >= Table.Length ? 0 : double.Lerp(Table[index], Table[index + 1], place - index);
    }

    /// <summary>
    /// From u·ρ(u) = ∫ρ over [u − 1, u], by the trapezium rule. All terms are positive, so small values keep their digits.
    /// </summary>
    private static double[] Tabulate()
    {
        double[] table = new double[LargestArgument * PointsPerUnit];
        table.AsSpan(0, PointsPerUnit + 1).Fill(1);
        for (int i = PointsPerUnit + 1; i < table.Length; i++)
        {
            double sum = table[i - PointsPerUnit] / 2;
            for (int j = i - PointsPerUnit + 1; j < i; j++)
            {
                sum += table[j];
            }

            table[i] = sum / (i - 0.5);
        }

        return table;
    }
}
