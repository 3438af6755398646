using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace Downrun.Grains.Workers;

/// <summary>Places a grain on the silo whose address is its key. A stateless worker would never leave its caller's silo.</summary>
[GenerateSerializer, Immutable]
internal sealed class KeyedSiloPlacement : PlacementStrategy
{
    /// <summary>The key says where it is. An entry in the directory would have it deactivated when that entry's holder leaves.</summary>
    public override bool IsUsingGrainDirectory => false;
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class KeyedSiloPlacementAttribute() : PlacementAttribute(new KeyedSiloPlacement());

internal sealed class KeyedSiloDirector : IPlacementDirector
{
    /// <summary>What follows it in a key tells the grains of one silo apart.</summary>
    public const char Separator = '/';

    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context)
    {
        var silo = SiloAddress.FromParsableString(target.GrainIdentity.Key.ToString()!.Split(Separator)[0]);
        return context.GetCompatibleSilos(target).Contains(silo)
            ? Task.FromResult(silo)
            : Task.FromException<SiloAddress>(new SiloUnavailableException($"The silo {silo} is not active."));
    }
}
