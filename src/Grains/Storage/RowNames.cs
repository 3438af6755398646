using System.Globalization;

namespace Downrun.Grains.Storage;

/// <summary>The rows of one job. Stored jobs hold these names.</summary>
internal static class RowNames
{
    public const string Request = "request";

    public static string Journal(string key) => "journal/" + key;

    public static string RequestPage(int page) => "request/" + page.ToString(CultureInfo.InvariantCulture);

    public static string ResultPage(int page) => "result/" + page.ToString(CultureInfo.InvariantCulture);
}
