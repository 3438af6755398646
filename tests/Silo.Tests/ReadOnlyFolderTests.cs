using System.Diagnostics;
using System.Runtime.Versioning;
using Downrun.Silo.Tests.Support;
using Microsoft.Data.Sqlite;

namespace Downrun.Silo.Tests;

[UnsupportedOSPlatform("windows")]
[Trait("Category", "Thorough")]
public sealed class ReadOnlyFolderTests
{
    /// <summary>
    /// The folder is as this release leaves it, and then with an earlier one's write-ahead log: after a kill, and without the log's index.
    /// </summary>
    [Fact]
    public async Task A_folder_that_cannot_be_written_is_listed_and_exported_and_refuses_new_work()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sets Unix permissions.");
        using var console = new DownrunConsole();
        using var silo = new SiloProcess();
        await silo.UntilReadyAsync();
        string id = console.Run(["prove", SamplePrimes.Quick, "--format", "pari", .. silo.AtGateway, "--json"]).Json().Text("id");
        silo.Process.Kill();
        await silo.Process.WaitForExitAsync();

        using var connection = new SqliteConnection($"{silo.Database.ConnectionString};Pooling=false");
        foreach (string[] endings in new string[][] { [""], ["", "-wal", "-shm"], ["", "-wal"] })
        {
            if (endings.Length == 3)
            {
                connection.Open();
                new SqliteCommand("PRAGMA journal_mode = WAL; UPDATE downrun_rows SET version = version + 1", connection).ExecuteNonQuery();
            }

            using var copy = new TemporaryFolder();
            string folder = Directory.CreateDirectory(copy.Combine("odd ?#% name")).FullName;
            foreach (string name in endings.Select(ending => "downrun.db" + ending))
            {
                File.Copy(Path.Combine(silo.DataPath, name), Path.Combine(folder, name));
                File.SetUnixFileMode(Path.Combine(folder, name), (UnixFileMode)0b100_100_100);
            }

            File.SetUnixFileMode(copy.Path, (UnixFileMode)0b111_101_101);
            File.SetUnixFileMode(folder, (UnixFileMode)0b101_101_101);
            Assert.Equal(id, Run(DownrunConsole.Program, folder, "list", "--json").Json().Text("id"));
            Assert.True(Pari.AcceptsCertificate(Run(DownrunConsole.Program, folder, "export", id, "-o", "-").Output));
            if (endings.Length == 1)
            {
                ToolResult[] refusals =
                [
                    Run(DownrunConsole.Program, folder, "delete", id),
                    Run(DownrunConsole.Program, folder, "prove", SamplePrimes.Endless, "-o", "-"),
                    Run(SiloProcess.Program, folder, "create-token", "alice", "--role", "admin"),
                ];
                Assert.All(refusals, refusal => Assert.Matches(
                    "^3 .*data folder .* cannot be written: permission.*--data", $"{refusal.ExitCode} {refusal.Error}"));
            }

            File.SetUnixFileMode(folder, (UnixFileMode)0b111_101_101);
        }
    }

    /// <summary>Root may write anywhere.</summary>
    private static ToolResult Run(string program, string folder, params string[] arguments) => Tool.Run(
        new ProcessStartInfo(program, [.. arguments, "--data", folder])
        {
            WorkingDirectory = folder,
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        });
}
