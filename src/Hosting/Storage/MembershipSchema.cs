namespace Downrun.Hosting.Storage;

/// <summary>
/// The tables of the cluster's members, and the statements that Orleans' ADO.NET clustering asks for, by its parameter and column names.
/// </summary>
internal static class MembershipSchema
{
    private const string IsMember = "cluster = @DeploymentId AND address = @Address AND port = @Port AND generation = @Generation";
    public const string Dead = "6";
    private const string IsDefunct = $"cluster = @DeploymentId AND status = {Dead} AND alive < @IAmAliveTime";
    private const string MemberKey = "@DeploymentId, @Address, @Port, @Generation";

    /// <summary>
    /// Every change of a member hangs on this compare-and-swap of the version, whose row lock also puts the changes in one order.
    /// </summary>
    private const string AdvanceVersion =
        "UPDATE downrun_clusters SET version = version + 1 WHERE id = @DeploymentId AND version = @Version";

    private const string ReadMembers = """
        SELECT address, port, generation, name AS SiloName, host AS HostName, status, gateway_port AS ProxyPort,
            suspicions AS SuspectTimes, started AS StartTime, alive AS IAmAliveTime, version
        FROM downrun_clusters LEFT JOIN downrun_silos
        """;

    /// <inheritdoc cref="Dialect.IsMember"/>
    public const string IsNotDead =
        $"NOT EXISTS (SELECT 1 FROM downrun_silos WHERE address = @p3 AND port = @p4 AND generation = @p5 AND status = {Dead})";

    public const string Create = """
        CREATE TABLE downrun_clusters (id text PRIMARY KEY, version integer NOT NULL);
        CREATE TABLE downrun_silos (
            cluster text NOT NULL REFERENCES downrun_clusters ON DELETE CASCADE, address text NOT NULL, port integer NOT NULL,
            generation integer NOT NULL, name text NOT NULL, host text NOT NULL, status integer NOT NULL, gateway_port integer NOT NULL,
            suspicions text, started timestamptz NOT NULL, alive timestamptz NOT NULL, PRIMARY KEY (cluster, address, port, generation));
        """;

    /// <summary>Rows of a VALUES clause.</summary>
    public const string Queries = $"""
        ('InsertMembershipVersionKey', '
            WITH added AS (INSERT INTO downrun_clusters VALUES (@DeploymentId, 0) ON CONFLICT DO NOTHING RETURNING 1)
            SELECT count(*) FROM added'),
        ('InsertMembershipKey', '
            WITH turn AS ({AdvanceVersion} AND NOT EXISTS (SELECT 1 FROM downrun_silos WHERE {IsMember}) RETURNING 1),
            added AS (
                INSERT INTO downrun_silos
                SELECT {MemberKey}, @SiloName, @HostName, @Status, @ProxyPort, NULL, @StartTime, @IAmAliveTime
                FROM turn RETURNING 1)
            SELECT count(*) FROM added'),
        ('UpdateMembershipKey', '
            WITH turn AS ({AdvanceVersion} AND EXISTS (SELECT 1 FROM downrun_silos WHERE {IsMember}) RETURNING 1),
            changed AS (
                UPDATE downrun_silos SET status = @Status, suspicions = @SuspectTimes, alive = greatest(alive, @IAmAliveTime)
                FROM turn WHERE {IsMember} RETURNING 1)
            SELECT count(*) FROM changed'),
        ('UpdateIAmAlivetimeKey', 'UPDATE downrun_silos SET alive = greatest(alive, @IAmAliveTime) WHERE {IsMember}'),
        ('MembershipReadRowKey', '{ReadMembers} ON {IsMember} WHERE id = @DeploymentId'),
        ('MembershipReadAllKey', '{ReadMembers} ON cluster = id WHERE id = @DeploymentId'),
        ('GatewaysQueryKey', '
            SELECT address, gateway_port AS ProxyPort, generation FROM downrun_silos
            WHERE cluster = @DeploymentId AND status = @Status AND gateway_port > 0'),
        ('DeleteMembershipTableEntriesKey', 'DELETE FROM downrun_clusters WHERE id = @DeploymentId'),
        ('CleanupDefunctSiloEntriesKey', 'DELETE FROM downrun_silos WHERE {IsDefunct}'),
        ('CleanupDefunctSiloEntryKey', 'DELETE FROM downrun_silos WHERE {IsMember} AND status = {Dead}')
        """;
}
