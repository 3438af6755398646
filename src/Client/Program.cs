using System.CommandLine;
using Downrun.Client.Commands;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Proving;

namespace Downrun.Client;

internal static class Program
{
    private static async Task<int> Main(string[] arguments)
    {
        if (arguments is ["prove" or "vet", ..] && Environment.ProcessorCount > 1)
        {
            WarmUp.Start();
        }

        Interruption.Listen();
        try
        {
            ParseResult parsed = CreateRoot().Parse(Help.AsOption(arguments), new ParserConfiguration { ResponseFileTokenReplacer = null });
            UsageErrors.ThrowIfAny(parsed);
            Installation.WarnIfSlow(parsed);
            Installation.ExplainShortagesOfGmp();
            var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return await parsed.InvokeAsync(invocation, Interruption.Token);
        }
        catch (Exception failure)
        {
            UserError error = UserError.From(failure);
            if (error.Code == ExitCode.BadInput && arguments.Contains(SharedOptions.Json.Name))
            {
                JsonLine.PrintError(error);
            }

            return error.Report();
        }
    }

    private static RootCommand CreateRoot()
    {
        var root = new RootCommand("Proves numbers prime, and writes certificates that other programs can check.")
        {
            ProveCommand.Create(),
            VerifyCommand.Create(),
            ConvertCommand.Create(),
            TestCommand.Create(),
            SearchCommand.Create(),
            FactorCommand.Create(),
            CountCommand.Create(),
            CurveCommand.Create(),
            VetCommand.Create(),
            GenerateCommand.Create(),
            ListCommand.Create(),
            StatusCommand.Create(),
            WatchCommand.Create(),
            StopCommands.CreatePause(),
            ResumeCommand.Create(),
            StopCommands.CreateCancel(),
            ExportCommand.Create(),
            DeleteCommand.Create(),
            WorkCommand.Create(),
        };
        root.Add(SharedOptions.Quiet);
        Help.Install(root);
        Installation.AnswerVersionOption(root);
        return root.WithExamples("downrun prove '10^499+153' -o proof.json", "downrun verify proof.json", "downrun prove --help");
    }
}
