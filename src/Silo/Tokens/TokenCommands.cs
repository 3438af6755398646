using System.CommandLine;
using System.Globalization;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Startup;

namespace Downrun.Silo.Tokens;

/// <summary>The commands on tokens and secrets. They work on the database, whether or not silos run.</summary>
internal static class TokenCommands
{
    private static readonly SiloOption Cluster = new("--cluster", "CONNECTION", "The cluster's PostgreSQL database.");
    private static readonly SiloOption Data = new("--data", "DIR", "The data folder of a silo that runs alone.");

    private static readonly Argument<string> Name = new("NAME") { Description = "Who holds the token. Jobs show it as their submitter." };

    private static readonly Option<string> RoleName = new("--role")
    {
        HelpName = "viewer|submitter|admin|worker|trusted-worker",
        Description = "A viewer reads, a submitter also manages jobs of their own, and an admin manages all. Workers only compute.",
        Required = true,
    };

    public static Command[] Create() =>
    [
        WithDatabase(new Command("create-token", "Create a token for the HTTP port, and print it.") { Name, RoleName }, CreateAsync),
        WithDatabase(new Command("revoke-token", "End a token, on every silo within ten seconds.") { Name }, RevokeAsync),
        WithDatabase(new Command("list-tokens", "List the names and roles of the tokens."), ListAsync),
        WithDatabase(new Command("reset-secrets", "Forget the cluster's own authority and its owner's token."), ResetAsync),
    ];

    private static Command WithDatabase(Command command, Func<ParseResult, JobDatabase, Task> run)
    {
        command.Add(Cluster.Option);
        command.Add(Data.Option);
        command.SetAction((parsed, _) => run(parsed, Cluster.Text(parsed) is { } connection
            ? new PostgresDatabase(connection)
            : new DataFolder(Data.Text(parsed)).Database));
        return command;
    }

    private static async Task CreateAsync(ParseResult parsed, JobDatabase database)
    {
        string name = parsed.GetRequiredValue(Name);
        TokenStore.CheckName(name);
        Role role = EnumNames.Parse<Role>(parsed.GetRequiredValue(RoleName))
            ?? throw new JobException(JobProblem.Refused, "--role takes viewer, submitter, admin, worker or trusted-worker.");
        await database.MigrateAsync();
        Console.WriteLine(await new TokenStore(database).CreateAsync(name, role));
        await Console.Error.WriteLineAsync($"The token of {name} cannot be shown again. Only its hash is in {database.Name}.");
    }

    private static async Task RevokeAsync(ParseResult parsed, JobDatabase database)
    {
        string name = parsed.GetRequiredValue(Name);
        if (!await database.TryOpenAsync())
        {
            throw new JobException(JobProblem.Refused, $"There are no tokens in {database.Name}.");
        }

        await new TokenStore(database).RevokeAsync(name);
        await Console.Error.WriteLineAsync($"The token of {name} is revoked. Its jobs go on.");
    }

    private static async Task ResetAsync(ParseResult parsed, JobDatabase database)
    {
        await database.MigrateAsync();
        await ClusterSecrets.ForgetAsync(database);
        await Console.Error.WriteLineAsync("Silos that run still take the old ones. Stop them all; the first to start makes new ones.");
    }

    private static async Task ListAsync(ParseResult parsed, JobDatabase database)
    {
        StoredToken[] tokens = await database.TryOpenAsync() ? await new TokenStore(database).ListAsync() : [];
        if (tokens.Length == 0)
        {
            await Console.Error.WriteLineAsync($"There are no tokens in {database.Name}.");
        }

        foreach (StoredToken token in tokens)
        {
            string name = token.Name.PadRight(tokens.Max(other => other.Name.Length));
            string role = EnumNames.Of(token.Role).PadRight(tokens.Max(other => EnumNames.Of(other.Role).Length));
            Console.WriteLine(
                string.Create(CultureInfo.InvariantCulture, $"{name}  {role}  {token.Created:yyyy-MM-dd}"));
        }
    }
}
