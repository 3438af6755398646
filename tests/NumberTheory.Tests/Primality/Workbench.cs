using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Primality;

/// <summary>Runs each item at once, from its bytes, and may tamper with the results.</summary>
internal sealed class Workbench : IWorkRunner
{
    public int Width { get; init; } = 2;

    public int Items { get; private set; }

    /// <summary>Sees every result, and gives the one to hand back.</summary>
    public Func<object, object> Tamper { get; init; } = result => result;

    public MemoryJournal Journal { get; init; } = new();

    public JobContext Context => new(this, Journal);

    public static TestMethod Method(string name) => TestCatalog.Methods.Single(method => method.Name == name);

    public static Task<MethodResult> TestAsync(string method, BigInteger n, TestOptions options = null)
    {
        options ??= new TestOptions();
        return TestCatalog.RunAsync(Method(method), n, options, new Workbench().Context, TestContext.Current.CancellationToken);
    }

    public Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
    {
        Items++;
        var copy = (ComputeItem<TResult>)WorkCatalog.Read(WorkCatalog.KindOf(item), WireWriter.Encode(item.Write));
        byte[] result = WireWriter.Encode(writer => copy.WriteResult(writer, copy.Execute(NoCache.Instance, cancellation)));
        return Task.FromResult((TResult)Tamper(item.ReadResult(new WireReader(result))));
    }
}
