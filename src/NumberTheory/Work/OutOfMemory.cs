namespace Downrun.NumberTheory.Work;

internal static class OutOfMemory
{
    private static long LimitInMegabytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;

    /// <summary>What a user is told when memory has run out; null for any other failure.</summary>
    public static string? Describe(Exception failure) => failure.GetBaseException() switch
    {
        InsufficientMemoryException planned => planned.Message,
        OutOfMemoryException => FormattableString.Invariant(
            $"Out of memory: this process may use {LimitInMegabytes:N0} MB. Give it more, or fewer threads."),
        _ => null,
    };

    /// <summary>The last words of a process in which GMP was refused memory.</summary>
    public static string DescribeRefusal(long bytes) => FormattableString.Invariant(
        $"Out of memory: the system refused {bytes:N0} more bytes for GMP. What was saved is kept. Allow more memory, or fewer threads.");
}
