using Orleans.Concurrency;

namespace Downrun.Grains.Workers;

[GrainType("silo"), KeyedSiloPlacement, Reentrant]
internal sealed class SiloGrain(Workshop workshop, Courier courier) : Grain, ISiloGrain
{
    public Task<SiloAnswer> CheckAsync(string sender, long[] numbers) =>
        Task.FromResult(new SiloAnswer(workshop.Load, workshop.Orders.Find(sender, numbers)));

    public Task CancelOrdersAsync(string sender, long[] numbers)
    {
        workshop.Orders.Cancel(sender, numbers);
        return Task.CompletedTask;
    }

    public Task<OperandPiece?> ReadOperandAsync(Guid id, int offset) => Task.FromResult(courier.FindOperand(id) is { Bytes: var bytes }
        ? new OperandPiece(bytes.AsMemory(offset, Math.Min(OperandCache.PieceBytes, bytes.Length - offset)))
        : null);
}
