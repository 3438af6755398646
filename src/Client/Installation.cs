using System.CommandLine;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client;

/// <summary>Tells the user which version this is, and which arithmetic it found on this machine.</summary>
internal static class Installation
{
    // A silo in the process opens about 170.
    private const ulong LeastOpenFiles = 200;

    private static int OpenFilesResource => OperatingSystem.IsLinux() ? 7 : 8;

    public static void AnswerVersionOption(RootCommand root) => root.Options.OfType<VersionOption>().Single().Action = new VersionAction();

    /// <summary>Once, before a command that computes.</summary>
    public static void WarnIfSlow(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (parsed.Action == command.Action && command.Options.Contains(SharedOptions.Threads) && !Gmp.IsAvailable)
        {
            Terminal.Note(Gmp.Absence);
        }
    }

    public static void ExplainShortagesOfGmp() =>
        GmpMemory.OnShortage(bytes => Environment.Exit(UserError.CouldNotFinish(OutOfMemory.DescribeRefusal(bytes)).Report()));

    /// <summary>Each library that the runtime loads stays open. Once it cannot load one, it cannot even print why.</summary>
    public static void RequireRoomForLibraries()
    {
        if (!OperatingSystem.IsWindows() && GetLimit(OpenFilesResource, out ResourceLimit files) == 0 && files.Current < LeastOpenFiles)
        {
            throw UserError.CouldNotFinish(
                    $"only {files.Current} files may be open at once, and saving or sharing work needs {LeastOpenFiles}")
                .Advise("Raise the limit, as with 'ulimit -n 1024'.");
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out ResourceLimit limit);

    private readonly record struct ResourceLimit(ulong Current, ulong Greatest);

    private sealed class VersionAction : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            Terminal.Result($"downrun {Release.Name}");
            Terminal.Result($"kernel: {LaneRing.KernelName}");
            Terminal.Result($"GMP: {Gmp.Version ?? "none"}");
            return ExitCode.Success;
        }
    }
}
