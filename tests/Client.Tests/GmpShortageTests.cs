using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.Client.Tests;

[Trait("Category", "Thorough")]
public sealed class GmpShortageTests
{
    private const string ChildVariable = "DOWNRUN_TESTS_SHORT_OF_MEMORY";

    /// <summary>No input makes GMP the first to run short for sure, so the test runs itself in a process that it can limit.</summary>
    [Fact]
    public void A_failed_allocation_in_GMP_exits_3_and_says_why()
    {
        string prlimit = Tool.Require("prlimit");
        Assert.SkipUnless(Gmp.IsAvailable, "GMP is missing");
        if (Environment.GetEnvironmentVariable(ChildVariable) is not null)
        {
            Installation.ExplainShortagesOfGmp();
            long room = Process.GetCurrentProcess().PrivateMemorySize64 + (200 << 20);
            Tool.Run(prlimit, [$"--pid={Environment.ProcessId}", $"--data={room}", "--core=0"]);
            using Mpz one = new(1), of256Megabytes = new();
            of256Megabytes.ShiftLeft(one, int.MaxValue);
            return;
        }

        string tests = Path.ChangeExtension(typeof(GmpShortageTests).Assembly.Location, null);
        var child = new ProcessStartInfo(tests, ["-class", typeof(GmpShortageTests).FullName]) { Environment = { [ChildVariable] = "1" } };
        ToolResult run = Tool.Run(child);
        Assert.True(run.ExitCode == 3, $"{run}");
        Assert.Matches("^downrun: Out of memory: the system refused 268,435,4.. more bytes", run.Error);
    }
}
