using System.Reflection;
using System.Text.RegularExpressions;
using Downrun.Grains.Storage;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Tests.Fuzzing;

/// <summary>The readers of stored rows. Each public static method that reads a <see cref="WireReader"/> is found by itself.</summary>
internal static partial class StoredRows
{
    private const int SamplesPerReader = 4;
    private const int LongestSample = 4096;

    private static readonly Action<byte[]>[] Readers =
    [
        row => JobRecord.Decode("id", row),
        row => WholeSearches.Read(row),
        row => OutcomeWire.Read(new WireReader(row), 0),
        row => new ProofNode(7, null).Read(new WireReader(row)),
        .. from type in typeof(Primes).Assembly.GetTypes().Concat(typeof(JobRecord).Assembly.GetTypes()).OrderBy(type => type.FullName)
           from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static)
           where !method.IsAbstract && !method.ContainsGenericParameters
           where method.GetParameters() is [var only] && only.ParameterType == typeof(WireReader)
           select (Action<byte[]>)(row => method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [new WireReader(row)], null)),
    ];

    /// <summary>The first byte names the reader.</summary>
    public static void Read(byte[] input) => Readers[input.FirstOrDefault() % Readers.Length](input.Length > 0 ? input[1..] : []);

    /// <summary>For each reader some rows that it accepts: real ones, their inner parts, or runs of small numbers.</summary>
    public static IEnumerable<byte[]> Samples()
    {
        string dump = File.ReadAllText(Path.Combine(Repository.Root, "tests", "Silo.Tests", "Fixtures", "version-1.sql"));
        var dumped = HexRow().Matches(dump).Select(row => Convert.FromHexString(row.Groups[1].Value));
        byte[][] stored = [.. dumped.Where(row => row.Length < LongestSample)];
        byte[][] rows =
        [
            WireWriter.Encode(new CountRequest(new CurveEquation(1009, 2, 1)).Write),
            .. stored.DistinctBy(row => (row[0], row[1])).SelectMany(row => (byte[][])[row, row[2..]]),
            .. ((byte[])[0, 2, 4]).Select(value => Enumerable.Repeat(value, 200).ToArray()),
        ];
        return Readers.SelectMany((read, index) => rows
            .OrderBy(row => Record.Exception(() => read(row)) is not null)
            .Take(SamplesPerReader)
            .Select(byte[] (row) => [(byte)index, .. row]));
    }

    [GeneratedRegex(@"'\\x([0-9a-f]{4,})'")]
    private static partial Regex HexRow();
}
