namespace Downrun.NumberTheory.Work;

/// <summary>Keeps what is expensive to compute and the same for every job. An entry may vanish, and a write may be dropped.</summary>
internal interface IBlobCache
{
    /// <summary>The entry exactly as written, or null. Names use letters, digits, dots and dashes.</summary>
    byte[]? TryRead(string name);

    void Write(string name, byte[] content);

    void Remove(string name)
    {
    }
}

/// <summary>A cache that keeps nothing.</summary>
internal sealed class NoCache : IBlobCache
{
    public static NoCache Instance { get; } = new();

    public byte[]? TryRead(string name) => null;

    public void Write(string name, byte[] content)
    {
    }
}
