using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>A number that the proof needs, and what is known of it: nothing, an order that awaits its curve, or a step.</summary>
internal sealed class ProofNode(BigInteger n, ProofNode? parent)
{
    private enum Content
    {
        Nothing = 0,
        Order = 1,
        Step = 2,
    }

    public BigInteger N => n;

    public ProofNode? Parent => parent;

    public CmOrder? Order { get; private set; }

    public ProofStep? Step { get; private set; }

    public IReadOnlyList<BigInteger> RestsOn => Step?.RestsOn ?? (Order is null ? [] : [Order.Q]);

    /// <summary>The numbers of <see cref="RestsOn"/> that need a step of their own.</summary>
    public List<ProofNode> Children { get; } = [];

    /// <summary>Numbers that earlier steps for N rested on, and that turned out composite or too hard.</summary>
    public List<BigInteger> Avoided { get; } = [];

    public bool IsOpen => Order is null && Step is null;

    /// <summary>Whether the journal holds the order or the step.</summary>
    public bool IsSaved { get; set; }

    /// <summary>Whether the verifier has accepted the step, in this run or by a saved check.</summary>
    public bool IsChecked { get; set; }

    /// <summary>Whether the order or step came from a journal or with the request.</summary>
    public bool IsInherited { get; set; }

    /// <summary>Whether the order or step spares the user's present command some work.</summary>
    public bool IsResumed { get; set; }

    /// <summary>Its step's place in the request's outline, while the descent follows that.</summary>
    public int? OutlineIndex { get; init; }

    /// <summary>The search for its step. That is kept until the next number has one too, since the descent may come back.</summary>
    public SearchLog? Search { get; set; }

    /// <summary>Whether it rests under a step that came with the request, and that has not yet passed its check.</summary>
    public bool AwaitsCheckAbove
    {
        get
        {
            ProofNode? above = parent;
            while (above is not (null or { IsInherited: true, IsSaved: false, IsChecked: false }))
            {
                above = above.Parent;
            }

            return above is not null;
        }
    }

    /// <summary>Whether a curve is being built for it, or its step checked.</summary>
    public bool IsBusy { get; set; }

    /// <summary>Whether its order's curve is built alone; null until that is asked.</summary>
    public bool? HasLongCurve { get; set; }

    /// <summary>How often work on N has gone wrong since it last had a new order.</summary>
    public int Failures { get; set; }

    /// <summary>Whether N has passed Baillie–PSW in this run.</summary>
    public bool IsScreened { get; set; }

    /// <summary>Whether an earlier run may have saved a search for its step.</summary>
    public bool IsFromJournal { get; set; }

    public void Set(CmOrder? order, ProofStep? step) =>
        (Order, Step, IsChecked, IsInherited, HasLongCurve) = (order, step, false, false, null);

    /// <summary>This node and all below it, each before its children.</summary>
    public List<ProofNode> Descendants()
    {
        List<ProofNode> nodes = [this];
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes.AddRange(nodes[i].Children);
        }

        return nodes;
    }

    public bool IsOrRestsUnder(BigInteger number)
    {
        ProofNode? node = this;
        while (node is not null && node.N != number)
        {
            node = node.Parent;
        }

        return node is not null;
    }

    /// <summary>Writes the node's row of the journal. Stored proofs hold this encoding.</summary>
    public void Write(WireWriter writer)
    {
        writer.WriteList(Avoided, writer.WriteBig);
        writer.WriteInt((int)(Step is not null ? Content.Step : Order is not null ? Content.Order : Content.Nothing));
        Order?.Write(writer);
        if (Step is not null)
        {
            StepWire.Write(writer, Step);
        }
    }

    /// <exception cref="InvalidDataException">The row is damaged, or another number's. The node is then unchanged.</exception>
    public void Read(WireReader reader)
    {
        BigInteger[] avoided = reader.ReadList(reader.ReadBig);
        var content = (Content)reader.ReadInt();
        CmOrder? order = content == Content.Order ? CmOrder.Read(reader) : null;
        ProofStep? step = content == Content.Step ? StepWire.Read(reader) : null;
        if (!Enum.IsDefined(content) || (order?.N ?? step?.N ?? n) != n)
        {
            throw new InvalidDataException("A saved step is not the one that its key names.");
        }

        Avoided.AddRange(avoided);
        Set(order, step);
        IsSaved = !IsOpen;
    }
}
