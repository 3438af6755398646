using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Startup;
using Downrun.Silo.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>This file is all that a new kind of job needs.</summary>
[Trait("Category", "Thorough")]
public sealed class ToyKindTests
{
    private static readonly TaskCompletionSource MayEnd = new();

    [Fact]
    public async Task A_new_kind_gets_a_route_and_the_whole_lifecycle()
    {
        JobKinds.Register(SquareJob.Definition);
        using var data = new TemporaryFolder();
        int port = Ports.Next();
        var stopper = new Stopper();
        string options = $"--threads 1 --silo-port {Ports.Next()} --gateway-port {Ports.Next()} --http-port {port}";
        Task silo = SiloCommandLine
            .Parse([.. options.Split(' '), "--data", data.Path], settings => SiloHost.RunAsync(settings, stopper.AddTo))
            .InvokeAsync(cancellationToken: Token);
        await stopper.Started.Task.WaitAsync(Limit, Token);
        string token = await new TokenStore(new DataFolder(data.Path).Database).CreateAsync("alice", Role.Submitter);
        var alice = new ApiClient($"http://127.0.0.1:{port}", token);

        Assert.Contains("/api/squares", (await alice.GetAsync("/openapi/v1.json")).Body, StringComparison.Ordinal);
        (await alice.PostAsync("/api/squares", "{}")).Expect(HttpStatusCode.BadRequest);
        string id = (await alice.PostAsync("/api/squares", """{"number": "12"}""")).Expect(HttpStatusCode.Accepted).Text("id");
        Assert.Equal("paused", await alice.StateAfterAsync(id, "pause"));
        Assert.Equal("running", await alice.StateAfterAsync(id, "resume"));
        MayEnd.SetResult();
        JsonElement job = await alice.FollowAsync(id);
        Assert.Equal(("square", "done", "12 squared"), (job.Text("kind"), job.Text("state"), job.Text("label")));
        Assert.Equal("144", (await alice.GetAsync($"/api/jobs/{id}/result")).Expect(HttpStatusCode.OK).Text("square"));
        (await alice.SendAsync("DELETE", $"/api/jobs/{id}")).Expect(HttpStatusCode.NoContent);

        (await stopper.Started.Task).StopApplication();
        await silo;
    }

    private sealed class SquareJob(BigInteger number) : Job<BigInteger>
    {
        public static JobKind Definition { get; } = new("square", "squares", "step", "Square a number")
        {
            Read = reader => new SquareJob(reader.ReadBig()),
            Fields = [new("number", FieldType.Number, IsRequired: true)],
            Parse = (fields, _) => new SquareJob(NumberExpression.Parse(fields.Text("number"))),
        };

        public override JobKind Kind => Definition;

        public override int Digits => Big.CountDigits(number);

        public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(writer => writer.WriteBig(number))];

        public override async Task<BigInteger> RunAsync(JobContext context, CancellationToken cancellation)
        {
            await MayEnd.Task.WaitAsync(cancellation);
            return number * number;
        }

        public override JobEnd EndOf(BigInteger result) => End(writer => writer.WriteBig(result));

        public override BigInteger ReadResult(WireReader reader) => reader.ReadBig();

        public override Task<bool> ConfirmsAsync(BigInteger result, JobContext context, CancellationToken cancellation) =>
            Task.FromResult(result == number * number);

        public override JsonObject ToJson(BigInteger result, CertificatePlace place) => new() { ["square"] = ResultJson.Decimal(result) };

        protected override string DeriveId() => JobId.Of("square", writer => writer.WriteBig(number));

        protected override string DeriveLabel() => $"{number} squared";
    }

    /// <summary>Hands the test the means to stop the silo, once that has started.</summary>
    private sealed class Stopper
    {
        public TaskCompletionSource<IHostApplicationLifetime> Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void AddTo(IServiceCollection services) => services.AddHostedService(provider =>
        {
            IHostApplicationLifetime lifetime = provider.GetRequiredService<IHostApplicationLifetime>();
            lifetime.ApplicationStarted.Register(() => Started.SetResult(lifetime));
            return new Idle();
        });

        private sealed class Idle : BackgroundService
        {
            protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.CompletedTask;
        }
    }
}
