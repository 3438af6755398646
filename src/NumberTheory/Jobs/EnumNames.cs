using System.Text.Json;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The names that users see of kinds, states, roles and formats: <c>NotPrime</c> is <c>not-prime</c>.</summary>
internal static class EnumNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    public static T? Parse<T>(string? name)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => Of(value!.Value).Equals(name, StringComparison.OrdinalIgnoreCase));

    public static string List<T>()
        where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(Of));
}
