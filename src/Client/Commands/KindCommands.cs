using Downrun.Client.Jobs;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class KindCommands
{
    public static IReadOnlyList<KindCommand> All { get; } =
    [
        ProveCommand.Kind, CountCommand.Kind, SearchCommand.Kind, FactorCommand.Kind, TestCommand.Kind, VetCommand.Kind,
        VerifyCommand.Kind, GenerateCommand.GroupKind, GenerateCommand.CurveKind,
    ];

    public static KindCommand Of(JobKind kind) => All.Single(command => command.Kind == kind);
}
