using System.CommandLine;
using Downrun.Bench;
using Downrun.Bench.Features;
using Downrun.Bench.Simulation;

var root = new RootCommand("Benchmarks of Downrun beside its peers. Run them on an otherwise idle machine.")
{
    FeatureBenchmark.Create(),
    KernelBenchmark.Create(),
    FermatBenchmark.Create(),
    ReleaseBenchmark.Create(),
    ProveBenchmark.Create(),
    VerifyBenchmark.Create(),
    CountBenchmark.Create(),
    ExtensionBenchmark.Create(),
    VetBenchmark.Create(),
    CoqBenchmark.Create(),
    ClassicalBenchmark.Create(),
    StageBenchmark.Create(),
    TowerBenchmark.Create(),
    HuntBenchmark.CreateSearch(),
    HuntBenchmark.CreateCurves(),
    TupleBenchmark.CreateTwins(),
    TupleBenchmark.CreateGroup(),
    TupleBenchmark.CreateAlgebra(),
    ScalingBenchmark.Create(),
    SimulationBenchmark.Create(),
};
return root.Parse(args).Invoke();
