using System.Collections.Concurrent;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// A small class tower. The plain one trusts no cache, and for a small discriminant uses j, whose traces never coincide.
/// </summary>
[WorkKind("class-towers")]
internal sealed class ClassTowerWork(Discriminant discriminant, bool plain) : ComputeItem<ClassTower>, ICurveWork
{
    /// <summary>Below this a tower is computed faster than a file is written.</summary>
    private const int CachedFrom = 1 << 20;

    /// <summary>From here on one value of any invariant dwarfs the others, so that its traces cannot coincide either.</summary>
    private const int PlainBelow = 1 << 20;

    /// <summary>Up to this |D| times the invariant's gain, a tower takes a few seconds at most.</summary>
    private const double MostScaledMagnitude = 1 << 21;

    /// <summary>The proofs of a list of short numbers keep asking for the towers below this. All of them fill a few megabytes.</summary>
    private const int RememberedBelow = 1 << 13;

    private static readonly ConcurrentDictionary<string, ClassTower> Remembered = [];

    public ClassTowerWork(WireReader reader)
        : this(Discriminant.Read(reader), reader.ReadBool())
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public Discriminant Discriminant => discriminant;

    public ClassInvariant Invariant =>
        plain && -discriminant.Value < PlainBelow ? ClassInvariant.J : ClassInvariant.Best(discriminant.Value);

    public double ExpectedSeconds =>
        new CurveCosts(bits: 64).TowerSeconds(discriminant.Value, Invariant, new ClassGroup(discriminant).PerGenus, discriminant.Genera);

    /// <summary>Whether the tower is small enough for one item.</summary>
    public static bool Takes(Discriminant discriminant) =>
        -discriminant.Value < MostScaledMagnitude * ClassInvariant.Best(discriminant.Value).Gain;

    public override ClassTower Execute(IBlobCache cache, CancellationToken cancellation)
    {
        cache = plain || -discriminant.Value < CachedFrom ? NoCache.Instance : cache;
        string name = $"class-tower-1.{string.Join('.', discriminant.SignedPrimes)}";
        if (!plain && -discriminant.Value < RememberedBelow)
        {
            return Remembered.GetOrAdd(name, _ => ClassTowerBuilder.Build(discriminant, Invariant, cancellation));
        }

        if (cache.TryRead(name) is byte[] cached)
        {
            return ClassTower.Read(new WireReader(cached));
        }

        ClassTower tower = ClassTowerBuilder.Build(discriminant, Invariant, cancellation);
        cache.Write(name, WireWriter.Encode(tower.Write));
        return tower;
    }

    public override void Write(WireWriter writer)
    {
        discriminant.Write(writer);
        writer.WriteBool(plain);
    }

    public override void WriteResult(WireWriter writer, ClassTower result) => result.Write(writer);

    public override ClassTower ReadResult(WireReader reader) => ClassTower.Read(reader);
}
