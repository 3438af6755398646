using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The stored form of a set of parameters, and of a check.</summary>
internal static class ParameterWire
{
    /// <exception cref="InvalidDataException">The set is damaged, or past the limits of a file's.</exception>
    public static ParameterSet Read(WireReader reader)
    {
        ParameterSet parameters = reader.ReadBool()
            ? new CurveParameters(Number(), Number(), Number(), reader.ReadBytes().ToArray(), Number(), Optional())
            {
                IsBinary = reader.ReadBool(),
                Name = reader.ReadString() is { Length: > 0 } name ? name : null,
                PublicKey = reader.ReadBool() ? reader.ReadBytes().ToArray() : null,
            }
            : new GroupParameters(Number(), Number(), Optional())
            {
                IsDsa = reader.ReadBool(),
                Cofactor = Optional(),
                PrivateKeyBits = Optional(),
                PublicKey = Optional(),
                SshdCheck = reader.ReadBool() ? ReadCheck(reader) : null,
            };
        return parameters with { LacksPublicKey = reader.ReadBool() };

        BigInteger Number() => reader.ReadBig() is var number && number.GetBitLength() <= Der.MostBits
            ? number
            : throw new InvalidDataException($"A parameter has more than {Der.MostBits} bits.");

        BigInteger? Optional() => reader.ReadBool() ? Number() : null;
    }

    public static void Write(WireWriter writer, ParameterSet parameters)
    {
        writer.WriteBool(parameters is CurveParameters);
        if (parameters is CurveParameters curve)
        {
            Array.ForEach([curve.Modulus, curve.A, curve.B], writer.WriteBig);
            writer.WriteBytes(curve.BasePoint);
            writer.WriteBig(curve.Q);
            WriteOptional(curve.Cofactor);
            writer.WriteBool(curve.IsBinary);
            writer.WriteString(curve.Name ?? "");
            writer.WriteList<byte[]>(curve.PublicKey is null ? [] : [curve.PublicKey], key => writer.WriteBytes(key));
        }
        else
        {
            var group = (GroupParameters)parameters;
            Array.ForEach([group.P, group.G], writer.WriteBig);
            WriteOptional(group.Q);
            writer.WriteBool(group.IsDsa);
            Array.ForEach([group.Cofactor, group.PrivateKeyBits, group.PublicKey], WriteOptional);
            writer.WriteList<Check>(group.SshdCheck is null ? [] : [group.SshdCheck], check => WriteCheck(writer, check));
        }

        writer.WriteBool(parameters.LacksPublicKey);

        void WriteOptional(BigInteger? value) => writer.WriteList<BigInteger>(value is null ? [] : [value.Value], writer.WriteBig);
    }

    public static Check ReadCheck(WireReader reader) =>
        new(reader.ReadString(), (CheckResult)reader.ReadInt(), reader.ReadString()) { IsWaived = reader.ReadBool() };

    public static void WriteCheck(WireWriter writer, Check check)
    {
        writer.WriteString(check.Name);
        writer.WriteInt((int)check.Result);
        writer.WriteString(check.Detail);
        writer.WriteBool(check.IsWaived);
    }
}
