using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Text;
using Downrun.Grains;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Keeps a data folder's store to one host at a time. On a network file system, locks may hold only among the processes of one host,
/// so each host that uses the store keeps rewriting a file with its name. Another host waits to see whether that file changes.
/// </summary>
/// <remarks>
/// Each makes its own file before it looks for others, so of two that come at once at least one sees the other.
/// Only a holder changes what its file says, so a host that keeps asking is never taken for one.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "The lease is kept until the process ends.")]
internal sealed class HostLease(string dataFolder, string host, TimeSpan beatPeriod)
{
    /// <summary>
    /// A holder that has missed two beats looks again before it uses the store, which leaves it three more to finish a write.
    /// </summary>
    private const int TrustedBeats = 2, WatchedBeats = 5;

    /// <summary>A file holds a beat of this many characters, and a line's end.</summary>
    private const int BeatLength = 32;

    /// <summary>A file that is this much older than our own is not even watched. It allows for clocks that differ.</summary>
    private static readonly TimeSpan LongGone = TimeSpan.FromMinutes(1);

    private readonly Lock _gate = new();
    private readonly string _own = Path.Combine(dataFolder, "hosts", host);
    private Timer? _beats;
    private long? _lastBeat;

    public HostLease(string dataFolder)
        : this(dataFolder, Dns.GetHostName(), TimeSpan.FromSeconds(2))
    {
    }

    private bool IsHeld => _lastBeat is long last && Stopwatch.GetElapsedTime(last) < TrustedBeats * beatPeriod;

    /// <summary>Returns whether the lease is new, so that another host may have changed the store. It may block for some beats.</summary>
    /// <exception cref="JobException">Another host uses the store.</exception>
    public bool Require()
    {
        lock (_gate)
        {
            if (IsHeld)
            {
                return false;
            }

            EndBeats();
            PrivateFiles.CreateFolder(Path.GetDirectoryName(_own)!);
            Announce();
            while (Array.FindAll(Directory.GetFiles(Path.GetDirectoryName(_own)!), file => file != _own) is [_, ..] others)
            {
                Outlast(others);
            }

            _lastBeat = Stopwatch.GetTimestamp();
            _beats = new Timer(_ => Renew(), null, beatPeriod, beatPeriod);
            return true;
        }
    }

    /// <summary>Ends the beats, as the end of the process does.</summary>
    public void Abandon() => _beats?.Dispose();

    /// <summary>The file's last beat; null if it has none.</summary>
    private static string? Read(string file)
    {
        try
        {
            using var text = new StreamReader(new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            return text.ReadToEnd().Trim('\0', '\n') is { Length: > 0 } beat ? beat : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private void Outlast(string[] others)
    {
        string?[] seen = Array.ConvertAll(others, Read);
        bool mayLive = others.Any(file => File.GetLastWriteTimeUtc(_own) - File.GetLastWriteTimeUtc(file) < LongGone);
        for (int beats = 0; mayLive && beats < WatchedBeats; beats++)
        {
            Thread.Sleep(beatPeriod);
            if (others.Where((file, index) => Read(file) is string now && now != seen[index]).FirstOrDefault() is string live)
            {
                // Left there, it would make each new process of the holder wait.
                File.Delete(_own);
                throw new JobException(
                    JobProblem.Incompatible,
                    $"The host {Path.GetFileName(live)} is using the data folder {dataFolder}, whose store serves one host at a time. "
                    + "Work there, name another folder with --data, or share a silo with --server.");
            }
        }

        // If ours has gone, another that waited beside us has won, and the next round sees it.
        Array.ForEach(File.Exists(_own) ? others : [], File.Delete);
        Announce();
    }

    /// <summary>Gives our file the present time, and leaves its beat as it is.</summary>
    private void Announce() => Write(FileMode.OpenOrCreate, BeatLength, "\n");

    private void Write(FileMode mode, int position, string text)
    {
        using FileStream file = PrivateFiles.Open(_own, mode, FileShare.ReadWrite | FileShare.Delete);
        file.Position = position;
        file.Write(Encoding.ASCII.GetBytes(text));
    }

    private void EndBeats()
    {
        _beats?.Dispose();
        (_beats, _lastBeat) = (null, null);
    }

    private void Renew()
    {
        lock (_gate)
        {
            if (_beats is null)
            {
                return;
            }

            try
            {
                // Another host removes the file when it takes the store.
                Write(FileMode.Open, 0, $"{Guid.NewGuid():N}");
                _lastBeat = Stopwatch.GetTimestamp();
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                EndBeats();
            }
        }
    }
}
