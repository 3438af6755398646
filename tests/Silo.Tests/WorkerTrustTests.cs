using System.Text.Json;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using static System.Net.HttpStatusCode;

namespace Downrun.Silo.Tests;

/// <summary>What a worker can and cannot do to a real silo.</summary>
[Trait("Category", "Thorough")]
public sealed class WorkerTrustTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    private static readonly string[] CheckableKinds = ["roots-of-primes", "norm-equations", "order-division", "cofactor-tests"];

    private static readonly Dictionary<string, Answer> Lies = new()
    {
        ["garbage"] = (_, _) => Task.FromResult<byte[]>([0xFF, 0xFF]),
        ["false-roots"] = Forge<SquareRootWork, BigInteger[]>(roots => Array.ConvertAll(roots, root => root + 1)),
        ["no-roots"] = Forge<SquareRootWork, BigInteger[]>(roots => new BigInteger[roots.Length]),
        ["false-blame"] = Forge<CornacchiaWork, SliceResult>(_ => new SliceResult([], [5])),
        ["small-parts"] = Forge<SmoothPartWork, BigInteger[]>(parts => Array.ConvertAll(parts, _ => BigInteger.One)),
        ["all-prime"] = Forge<PrimeTestWork, CofactorVerdict[]>(tests => Array.ConvertAll(tests, _ => CofactorVerdict.ProbablePrime)),
        ["hidden-primes"] = Forge<PrimeTestWork, CofactorVerdict[]>(tests => new CofactorVerdict[tests.Length]),
        ["silent"] = (_, _) => new TaskCompletionSource<byte[]>().Task,
        ["oversized"] = (_, _) => Task.FromResult(new byte[5 << 20]),
    };

    private static int _proofs;

    [Theory]
    [InlineData("garbage", true)]
    [InlineData("false-roots", true)]
    [InlineData("no-roots", true)]
    [InlineData("false-blame", true)]
    [InlineData("all-prime", true)]
    [InlineData("small-parts", false)]
    [InlineData("hidden-primes", false)]
    [InlineData("silent", false)]
    [InlineData("oversized", false)]
    public async Task A_liar_changes_no_verdict(string lie, bool isCaughtAtOnce)
    {
        await using InProcessWorker liar = await JoinAsync(lie, Role.Worker, Lies[lie]);
        await ProveUntilAsync(() => isCaughtAtOnce ? liar.Running.IsCompleted : !liar.Kinds.IsEmpty);
        Assert.Empty(liar.Kinds.Keys.Except(CheckableKinds));
        if (isCaughtAtOnce)
        {
            JobException dismissal = await DismissalOfAsync(liar);
            Assert.Contains("shut out: it gave a wrong result", dismissal.Message, StringComparison.Ordinal);
            Assert.Contains("wrong result", (await FindAsync(lie))?.Text("shutOut"), StringComparison.Ordinal);
            await team.Silo.Process.WaitForErrorLineAsync($"Worker {lie} is shut out");
        }
    }

    [Fact]
    public async Task A_worker_that_was_shut_out_is_refused_when_it_comes_back()
    {
        string token = (await team.Silo.ClientAsync("returning", Role.Worker)).Token;
        await using var liar = new InProcessWorker(team.Silo, token, "returning", Lies["garbage"]);
        await Waiting.UntilAsync(async () => await FindAsync("returning") is not null);
        await ProveUntilAsync(() => liar.Running.IsCompleted);
        await DismissalOfAsync(liar);

        await using var again = new InProcessWorker(team.Silo, token, "returning", InProcessWorker.Honest);
        JobException refusal = await DismissalOfAsync(again);
        Assert.Contains("shut out", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_liar_who_changes_names_closes_the_token_to_newcomers_and_those_who_are_in_stay()
    {
        await using InProcessWorker friend = await JoinAsync("friend", Role.Worker, InProcessWorker.Honest);
        foreach (string name in (string[])["alias-1", "alias-2", "alias-3"])
        {
            await using var liar = new InProcessWorker(team.Silo, friend.Token, name, Lies["garbage"]);
            await ProveUntilAsync(() => liar.Running.IsCompleted);
            Assert.Contains("shut out", (await DismissalOfAsync(liar)).Message, StringComparison.Ordinal);
        }

        await using var fourth = new InProcessWorker(team.Silo, friend.Token, "alias-4", Lies["garbage"]);
        Assert.Contains("admits no more workers", (await DismissalOfAsync(fourth)).Message, StringComparison.Ordinal);
        Assert.False(friend.Running.IsCompleted);
    }

    [Fact]
    public async Task An_honest_worker_passes_its_checks()
    {
        await using InProcessWorker worker = await JoinAsync("honest", Role.Worker, InProcessWorker.Honest);
        await ProveUntilAsync(() => worker.Kinds.Count >= CheckableKinds.Length);
        JsonElement listed = (await FindAsync("honest")).Value;
        Assert.Equal(CheckableKinds.Order(), worker.Kinds.Keys.Order());
        Assert.Equal((3, null), (listed.Number("threads"), listed.Text("shutOut")));
        Assert.True(listed.Number("itemsFinished") > 0 && listed.GetProperty("coreSeconds").GetDouble() > 0, $"{listed}");
        Assert.Contains("downrun_worker_core_seconds{", (await team.Viewer.GetAsync("/metrics")).Body, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Only_a_trusted_worker_is_given_any_part_of_a_search(bool isTrusted)
    {
        await using InProcessWorker worker = isTrusted
            ? await JoinAsync("searcher", Role.TrustedWorker, InProcessWorker.Honest)
            : await JoinAsync("stranger", Role.Worker, Lies["garbage"]);
        string start = isTrusted ? "10^299" : "10^298";
        string body = JsonSerializer.Serialize(new { form = $"{start}+k", range = "k=1..20000" });
        string id = (await team.Bob.PostAsync("/api/searches", body)).Expect(Accepted).Text("id");
        await team.Bob.FollowAsync(id);
        JsonElement finds = (await team.Bob.GetAsync($"/api/jobs/{id}/finds")).Expect(OK).GetProperty("finds");
        Assert.Equal(
            Pari.Run($"forprime(p={start},{start}+20000,print(p-{start}))"), finds.EnumerateArray().Select(find => find.Text("at")));
        Assert.Equal(isTrusted, !worker.Kinds.IsEmpty);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_token_of_a_worker_reads_no_job_and_changes_none(bool isTrusted)
    {
        ApiClient worker = await team.Silo.ClientAsync($"nosy-{isTrusted}", isTrusted ? Role.TrustedWorker : Role.Worker);
        string id = (await team.Alice.ProveAsync("10^20+39")).Json.Text("id");
        JsonElement paths = (await worker.GetAsync("/openapi/v1.json")).Expect(OK).GetProperty("paths");
        (string Method, string Path)[] routes =
        [
            ("GET", "/"),
            .. from path in paths.EnumerateObject()
               from method in path.Value.EnumerateObject()
               select (method.Name.ToUpperInvariant(), Regex.Replace(path.Name.Replace("{id}", id), "{.*?}", "0")),
        ];
        Assert.Contains(("GET", "/api/workers"), routes);
        foreach ((string method, string path) in routes)
        {
            Assert.Equal((path, Forbidden), (path, (await worker.SendAsync(method, path)).Status));
        }

        Assert.Equal(isTrusted ? BadRequest : Forbidden, (await worker.GetAsync("/api/work/all")).Status);
    }

    [Fact]
    public async Task No_other_token_may_work()
    {
        foreach (string path in (string[])["/api/work", "/api/work/checked", "/api/work/all"])
        {
            Assert.Equal(Forbidden, (await team.Viewer.GetAsync(path)).Status);
            Assert.Equal(Forbidden, (await team.Admin.GetAsync(path)).Status);
            Assert.Equal(Unauthorized, (await new ApiClient(team.Silo.Url(""), null).GetAsync(path)).Status);
        }
    }

    [Fact]
    public async Task A_worker_of_another_release_is_told_why_it_is_refused()
    {
        string token = (await team.Silo.ClientAsync("future", Role.Worker)).Token;
        await using var worker = new InProcessWorker(team.Silo, token, "future", InProcessWorker.Honest, release: "99.0.0");
        JobException refusal = await DismissalOfAsync(worker);
        Assert.Contains("The worker is of release 99.0.0", refusal.Message, StringComparison.Ordinal);
        Assert.Null(await FindAsync("future"));
    }

    [Fact]
    public async Task Revoking_a_token_ends_its_workers()
    {
        await using InProcessWorker worker = await JoinAsync("revoked", Role.Worker, InProcessWorker.Honest);
        await new TokenStore(team.Silo.Database).RevokeAsync("revoked");
        JobException dismissal = await DismissalOfAsync(worker);
        Assert.Contains("revoked", dismissal.Message, StringComparison.Ordinal);
    }

    private static Task<JobException> DismissalOfAsync(InProcessWorker worker) =>
        Assert.ThrowsAsync<JobException>(() => worker.Running.WaitAsync(Waiting.Limit, Waiting.Token));

    private static Answer Forge<TItem, TResult>(Func<TResult, TResult> falsify)
        where TItem : WorkItem<TResult> => async (item, compute) =>
        {
            byte[] truth = await compute();
            return item is TItem chosen
                ? WireWriter.Encode(writer => chosen.WriteResult(writer, falsify(chosen.ReadResult(new WireReader(truth)))))
                : truth;
        };

    private async Task<InProcessWorker> JoinAsync(string name, Role role, Answer answer)
    {
        var worker = new InProcessWorker(team.Silo, (await team.Silo.ClientAsync(name, role)).Token, name, answer);
        await Waiting.UntilAsync(async () => await FindAsync(name) is not null);
        return worker;
    }

    private async Task<JsonElement?> FindAsync(string name) => (await team.Viewer.GetAsync("/api/workers")).Expect(OK)
        .GetProperty("workers").EnumerateArray().Cast<JsonElement?>().FirstOrDefault(worker => worker.Value.Text("name") == name);

    /// <summary>On a busy machine a worker may seem too slow to be of use to one proof.</summary>
    private Task ProveUntilAsync(Func<bool> condition) => Waiting.UntilAsync(async () =>
    {
        await ProveAsync();
        return condition();
    });

    /// <summary>Proves a prime that no other test has, and shows the certificate to PARI.</summary>
    private async Task ProveAsync()
    {
        string prime = Pari.Run($"print(nextprime({Interlocked.Increment(ref _proofs)}*7^354))").Single();
        string body = JsonSerializer.Serialize(new { number = prime, format = "pari" });
        string id = (await team.Alice.PostAsync("/api/proofs", body)).Expect(Accepted).Text("id");
        Assert.Equal("prime", (await team.Alice.FollowAsync(id)).Text("verdict"));
        string certificate = (await team.Alice.GetAsync($"/certificates/{id}/pari")).Body;
        Assert.True(certificate.Contains(prime, StringComparison.Ordinal) && Pari.AcceptsCertificate(certificate));
    }
}
