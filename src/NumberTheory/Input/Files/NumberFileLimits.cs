namespace Downrun.NumberTheory.Input.Files;

/// <summary>Refuses a file of numbers whose text would not fit into the memory that the process may use.</summary>
internal static class NumberFileLimits
{
    private const int MaxBytes = 64 << 20;

    // A byte is held as it came, and as two bytes in each of several copies of the text, whose buffers grow by doubling.
    private const int MemoryPerByte = 32;

    // A line or a cell is a few small objects, of some 400 bytes together, and they may take half of the memory.
    private const int MemoryPerPiece = 1024;

    // Files below these sizes fit anywhere, and need not ask the runtime.
    private const int FewBytes = 1 << 20;
    private const int FewPieces = 1 << 14;

    private static long Memory => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void CheckBytes(long length)
    {
        if (length > FewBytes && Math.Min(MaxBytes, Memory / MemoryPerByte) is long limit && length > limit)
        {
            string scope = limit < MaxBytes ? " in this memory" : "";
            throw new InputException($"it is larger than {limit >> 20} MB, which is the limit for a file of numbers{scope}");
        }
    }

    public static void CheckPieces(ReadOnlySpan<char> text)
    {
        long pieces = 0;
        char previous = ' ';
        foreach (char character in text)
        {
            bool endsWord = character != '\t' && char.IsWhiteSpace(character) && !char.IsWhiteSpace(previous);
            pieces += endsWord || character is ',' or ';' or '\t' or '|' or ':' ? 1 : 0;
            previous = character;
        }

        if (pieces > FewPieces && Memory / MemoryPerPiece is long limit && pieces > limit)
        {
            throw new InputException(
                $"it has more than {limit:N0} lines, cells or words, which is the limit in this memory; split the file");
        }
    }
}
