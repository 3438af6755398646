using System.CommandLine;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Startup;

namespace Downrun.Silo;

internal static class Program
{
    public const int BadUsage = 2;
    public const int CouldNotRun = 3;

    private static async Task<int> Main(string[] arguments)
    {
        GmpMemory.OnShortage(bytes =>
        {
            Console.Error.WriteLine($"downrun-silo: {OutOfMemory.DescribeRefusal(bytes)}");
            Environment.Exit(CouldNotRun);
        });
        try
        {
            ParseResult parsed = SiloCommandLine.Parse(arguments, SiloHost.RunAsync);
            var configuration = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return await parsed.InvokeAsync(configuration);
        }
        catch (Exception failure)
        {
            await Console.Error.WriteLineAsync($"downrun-silo: {UserText.Printable(Passwords.Hide(failure.Message))}");
            return failure is JobException { Problem: JobProblem.Refused } ? BadUsage : CouldNotRun;
        }
    }
}
