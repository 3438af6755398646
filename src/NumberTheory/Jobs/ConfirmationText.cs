using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Says how "composite" was confirmed.</summary>
internal static class ConfirmationText
{
    public static string InWords(this Confirmation confirmation) => confirmation switch
    {
        Confirmation.Factor => "confirmed by a factor",
        Confirmation.Exact => "confirmed by exact arithmetic",
        _ => "confirmed by a second run with another transform length",
    };

    /// <summary>As in JSON.</summary>
    public static string Name(this Confirmation confirmation) => confirmation switch
    {
        Confirmation.Factor => "factor",
        Confirmation.Exact => "exact-arithmetic",
        _ => "independent-run",
    };
}
