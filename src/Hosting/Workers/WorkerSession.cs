using System.Net;
using Downrun.Grains;
using Downrun.Grains.Workers;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Input;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Hosting.Workers;

/// <summary>Lends a bench to a silo, and dials again whenever the line is lost.</summary>
/// <param name="locate">Asked before each try, since the silo may have moved.</param>
/// <param name="note">Told of each change, in a sentence.</param>
internal sealed class WorkerSession(string name, WorkerBench bench, Func<ServerConnection> locate, Action<string> note)
{
    private static readonly TimeSpan SweepPeriod = TimeSpan.FromSeconds(10);

    private string? _lastNote;

    /// <summary>What it tells the silo that it is.</summary>
    public string Release { get; init; } = NumberTheory.Jobs.Release.Name;

    /// <summary>Ends only by cancellation, or with the <see cref="JobException"/> that says why the silo will not have it.</summary>
    public Task RunAsync(CancellationToken cancellation)
    {
        var whileAway = new Retries(failure => failure is not JobException { Problem: not JobProblem.Unreachable }, TimeSpan.MaxValue)
        {
            Pause = TimeSpan.FromSeconds(1),
            OnRetry = failure => Note($"waiting for a silo: {UserText.Printable(failure.GetBaseException().Message)}"),
        };
        return whileAway.RunAsync<bool>(async () => throw await ServeAsync(cancellation), cancellation);
    }

    private static HubConnection Dial(HttpClient http, bool isTrusted)
    {
        var builder = new HubConnectionBuilder();
        builder.Services
            .AddSingleton<IConnectionFactory>(new WebSocketLine(http))
            .AddSingleton<EndPoint>(new UriEndPoint(new Uri(http.BaseAddress!, WorkProtocol.HubPath(isTrusted))));
        return builder
            .AddMessagePackProtocol()
            .WithKeepAliveInterval(WorkProtocol.KeepAlive)
            .WithServerTimeout(WorkProtocol.Silence)
            .Build();
    }

    private static JobException Unwanted(string reason) => new(JobProblem.NotAllowed, UserText.Printable(reason));

    private void Note(string text)
    {
        if (text != _lastNote)
        {
            note(_lastNote = text);
        }
    }

    /// <summary>Serves one connection, and returns why it ended.</summary>
    private async Task<Exception> ServeAsync(CancellationToken cancellation)
    {
        ServerConnection server = locate();
        using HttpClient http = server.CreateClient();
        TokenView greeting = await server.GreetAsync(http, WorkProtocol.GreetingPath, waits: false, cancellation);
        bool isTrusted = greeting.Role == Role.TrustedWorker;
        await using HubConnection hub = Dial(http, isTrusted);
        var ended = new TaskCompletionSource<Exception>(TaskCreationOptions.RunContinuationsAsynchronously);
        var orders = new OpenOrders();
        var readings = new SemaphoreSlim(WorkProtocol.MostReadings);
        var operands = new OperandCache(bench.Settings, ReadOperandAsync);
        hub.On<byte[]>(WorkProtocol.Run, order => { _ = CarryOutAsync(order); });
        hub.On<long[]>(WorkProtocol.Recall, numbers => orders.Cancel("", numbers));
        hub.On<string>(WorkProtocol.Dismiss, reason => ended.TrySetResult(Unwanted(reason)));
        hub.Closed += _ => Task.FromResult(ended.TrySetResult(new IOException($"The line to {http.BaseAddress} is lost.")));
        using var sweeper = new Timer(_ => operands.DropStale(), null, SweepPeriod, SweepPeriod);
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            patience.CancelAfter(WorkProtocol.Silence);
            await hub.StartAsync(patience.Token);
            (int threads, long memory) = (bench.Settings.Threads, bench.Settings.MemoryLimit);
            if (await hub.InvokeAsync<string?>(WorkProtocol.Join, Release, name, threads, memory, patience.Token) is { } refusal)
            {
                return Unwanted(refusal);
            }

            Note($"working for {http.BaseAddress} as {name}, with {threads} thread{(threads == 1 ? "" : "s")}");
            return await ended.Task.WaitAsync(cancellation);
        }
        finally
        {
            await hub.StopAsync(CancellationToken.None);
            orders.CancelAll(_ => true);
        }

        async Task<bool> ReadOperandAsync(string sender, Guid id, int offset, Memory<byte> piece)
        {
            await readings.WaitAsync(cancellation);
            try
            {
                await foreach (byte[] part in hub.StreamAsync<byte[]>(WorkProtocol.ReadOperand, id.ToByteArray(), offset, cancellation))
                {
                    part.CopyTo(piece);
                    piece = piece[part.Length..];
                }

                return piece.IsEmpty;
            }
            finally
            {
                readings.Release();
            }
        }

        async Task CarryOutAsync(byte[] encoded)
        {
            (WorkOrder order, EncodedItem item) = WorkProtocol.Decode(encoded);
            WorkReply<byte[]> reply = await bench.RunAsync(order, item, operands, orders.Add(order));
            orders.Remove(order);
            if (reply.Result?.Length > WorkProtocol.MostResultBytes(isTrusted))
            {
                reply = reply with { End = WorkEnd.TooLarge, Result = null };
            }

            (long core, long thread) = (reply.CoreTime.Ticks, reply.ThreadTime.Ticks);
            await hub.SendAsync(WorkProtocol.Finish, order.Number, (int)reply.End, reply.Result, reply.Error, core, thread, cancellation);
        }
    }
}
