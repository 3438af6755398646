using System.Data.Common;
using System.Globalization;

namespace Downrun.Hosting.Storage;

/// <summary>Statements whose parameters are called @p0, @p1 and so on, in both databases.</summary>
internal static class Sql
{
    public static async Task<List<T>> QueryAsync<T>(
        this DbConnection connection, string sql, Func<DbDataReader, T> read, params object[] values)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = sql;
        foreach ((int index, object value) in values.Index())
        {
            DbParameter parameter = command.CreateParameter();
            parameter.ParameterName = FormattableString.Invariant($"@p{index}");
            parameter.Value = value is Enum or bool ? Convert.ToInt32(value, CultureInfo.InvariantCulture) : value;
            command.Parameters.Add(parameter);
        }

        using DbDataReader reader = await command.ExecuteReaderAsync().ConfigureAwait(false);
        List<T> rows = [];
        do
        {
            while (await reader.ReadAsync().ConfigureAwait(false))
            {
                rows.Add(read(reader));
            }
        }
        while (await reader.NextResultAsync().ConfigureAwait(false));
        return rows;
    }

    /// <summary>The first value that the statements return; null if none.</summary>
    public static async Task<object?> ExecuteAsync(this DbConnection connection, string sql, params object[] values) =>
        (await connection.QueryAsync(sql, row => row.GetValue(0), values).ConfigureAwait(false)).FirstOrDefault();

    /// <summary>Null for NULL, and empty for what is no blob.</summary>
    public static byte[]? Bytes(this DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetValue(column) as byte[] ?? [];
}
