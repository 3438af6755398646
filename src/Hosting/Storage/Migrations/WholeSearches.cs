using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Storage.Migrations;

/// <summary>Format 1 held the whole search for a step in one row. It becomes the first events of a <see cref="SearchLog"/>.</summary>
internal static class WholeSearches
{
    /// <summary>Its name ended with 32 hex digits, where a log's rows go on with a number.</summary>
    public const string FindRows = "SELECT job, name FROM downrun_rows WHERE name LIKE 'journal/search/%' AND length(name) = 47";

    /// <summary>Its roots and candidates are kept, and its rounds begin anew.</summary>
    public static WholeSearch Read(byte[] row)
    {
        var reader = new WireReader(row);
        reader.ReadInt();
        (RootTable roots, long[] seen) = (RootTable.Read(reader), reader.ReadList(reader.ReadLong));
        Candidate[] candidates =
            reader.ReadList(() => new Candidate(Discriminant.Read(reader), reader.ReadBig(), reader.ReadInt(), reader.ReadBig()));

        // A log numbers the candidates itself, two for each trace. Costs were in milliseconds of one processor.
        List<Solution> solutions = [.. candidates.GroupBy(candidate => candidate.Discriminant.Value).Select(SolutionOf)];
        IEnumerable<long> spent = seen.Except(solutions.Select(solution => solution.Discriminant.Value));
        solutions.AddRange(
            spent.Select(value => Discriminant.OfField(-value)).OfType<Discriminant>().Select(known => new Solution(known, [], 0)));
        List<(long, BigInteger)> numbered =
            [.. from solution in solutions from trace in solution.Traces from sign in (int[])[1, -1] select (solution.Discriminant.Value,
                sign * trace)];
        int[] numbers = Array.ConvertAll(candidates, candidate => numbered.IndexOf((candidate.Discriminant.Value, candidate.Trace)));
        (int Number, BigInteger Part)[] divided =
            [.. numbers.Zip(candidates, (number, candidate) => (number, candidate.SmoothPart ?? 0)).Where(pair => pair.Item2 != 0)];
        SearchEvent[] events =
        [
            new SearchEvent.RootsFound(roots),
            new SearchEvent.SliceSolved(0, [.. solutions]),
            new SearchEvent.OrdersDivided([.. divided.Select(pair => pair.Number)], [.. divided.Select(pair => pair.Part)]),
            new SearchEvent.Tested([.. Enumerable.Range(0, numbered.Count).Except(numbers)]),
        ];
        return new WholeSearch(events, numbers, numbered.Count);
    }

    /// <summary>Release 1.1.0 may have gone on from the row, with events that count its candidates as it did.</summary>
    public static async Task ReplaceAsync(
        WholeSearch search, string name, Func<string, Task<byte[]?>> read, Func<string, byte[]?, Task> write)
    {
        for (int index = 0; await read($"{name}/{index}") is var row && (row is not null || index == 0); index++)
        {
            SearchEvent[] later = [];
            try
            {
                later = row is null ? [] : SearchLog.Decode(new WireReader(row));
            }
            catch (InvalidDataException) when (index > 0)
            {
                break;
            }
            catch (InvalidDataException)
            {
                // The rows after a damaged one build on it, and fail their own checks.
            }

            SearchEvent[] events = [.. index == 0 ? search.Events : [], .. later.Select(search.Renumber)];
            await write($"{name}/{index}", SearchLog.Encode(Array.ConvertAll(events, gain => WireWriter.Encode(gain.Write))));
        }

        await write(name, null);
    }

    private static Solution SolutionOf(IEnumerable<Candidate> orders) =>
        new(orders.First().Discriminant, [.. orders.Select(candidate => BigInteger.Abs(candidate.Trace)).Distinct()], 0);
}

/// <param name="Numbers">Those that the events give the row's candidates.</param>
/// <param name="Count">How many they give in all.</param>
internal sealed record WholeSearch(SearchEvent[] Events, int[] Numbers, int Count)
{
    public SearchEvent Renumber(SearchEvent gain) => gain switch
    {
        SearchEvent.OrdersDivided divided => divided with { Candidates = Array.ConvertAll(divided.Candidates, Renumber) },
        SearchEvent.Tested tested => tested with { Candidates = Array.ConvertAll(tested.Candidates, Renumber) },
        _ => gain,
    };

    private int Renumber(int old) => old >= 0 && old < Numbers.Length ? Numbers[old] : old - Numbers.Length + Count;
}
