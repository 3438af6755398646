using System.Text.RegularExpressions;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Tests;

public partial class LayeringTests
{
    private static readonly string[] Folders =
    [
        "Arithmetic", "Work", "Input", "Polynomials", "Curves", "Certificates", "Primality", "PointCounting", "ComplexMultiplication",
        "Proving", "Searching", "Vetting", "Jobs", "Api",
    ];

    private static readonly string Library = Path.Combine(Repository.Root, "src", "NumberTheory");

    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        Assert.Equal(Folders.Order(), Directory.GetDirectories(Library).Select(Path.GetFileName).Except(["bin", "obj"]).Order());
        Assert.Empty(
            from folder in Folders
            from file in Sources(Path.Combine(Library, folder))
            from used in FolderName().Matches(Code(file)).Select(match => match.Groups[1].Value)
            where Array.IndexOf(Folders, used) > Array.IndexOf(Folders, folder)
            select $"{Path.GetFileName(file)} uses {used}");
    }

    [Fact]
    public void Each_folder_of_Arithmetic_uses_only_those_before_it()
    {
        string[] folders = ["Integers", "Vectors", "Transforms", "Rings", "Products", "Powers", "Sieving"];
        string arithmetic = Path.Combine(Library, "Arithmetic");
        Assert.Equal(folders.Order(), Directory.GetFileSystemEntries(arithmetic).Select(Path.GetFileName).Order());
        Assert.Empty(
            from folder in folders
            from file in Sources(Path.Combine(arithmetic, folder))
            from later in folders.SkipWhile(other => other != folder).Skip(1)
            where Regex.IsMatch(Code(file), $@"Arithmetic\.{later}\b|(?<![\w.]){later}\.[A-Z]")
            select $"{Path.GetFileName(file)} uses {later}");
    }

    [Theory]
    [InlineData("NumberTheory", "")]
    [InlineData("Grains.Interfaces", "NumberTheory")]
    [InlineData("Grains", "Grains.Interfaces")]
    [InlineData("Hosting", "Grains")]
    [InlineData("Client", "Hosting")]
    [InlineData("Silo", "Hosting")]
    public void Each_project_refers_to_the_one_below_it_and_only_the_silo_to_the_web_server(string project, string below)
    {
        string text = File.ReadAllText(Path.Combine(Repository.Root, "src", project, $"Downrun.{project}.csproj"));
        Assert.Equal(below, string.Join(' ', ProjectReference().Matches(text).Select(match => match.Groups[1].Value)));
        Assert.Equal(project == "Silo", text.Contains("Microsoft.AspNetCore.App", StringComparison.Ordinal));
    }

    [Fact]
    public void Only_the_console_and_the_migration_name_a_kind_of_job_beyond_the_library() => Assert.Empty(
        from project in new[] { "Grains", "Grains.Interfaces", "Hosting", "Silo" }
        from file in Sources(Path.Combine(Repository.Root, "src", project))
        where KindName().IsMatch(Code(file)) && !file.Contains("Migrations", StringComparison.Ordinal)
        where Path.GetFileName(file) is not ("ProofGrain.cs" or "IJobGrain.cs")
        select file);

    [Fact]
    public void Unsafe_code_stays_in_Arithmetic() => Assert.Empty(
        from file in Sources(Path.Combine(Repository.Root, "src"))
        where Unsafe().IsMatch(Code(file)) && !file.StartsWith(Path.Combine(Library, "Arithmetic"), StringComparison.Ordinal)
        select file);

    [Fact]
    public void The_library_depends_on_the_base_class_library_alone() =>
        Assert.All(typeof(Primes).Assembly.GetReferencedAssemblies(), name => Assert.Matches(@"^System\.(?!Console|Data)", name.Name));

    [Fact]
    public void No_line_is_longer_than_140_characters() => Assert.Empty(
        from folder in new[] { "src", "tests", "bench" }
        from file in Sources(Path.Combine(Repository.Root, folder))
        from line in File.ReadLines(file).Index()
        where line.Item.Length > 140
        select $"{Path.GetFileName(file)}:{line.Index + 1}");

    private static IEnumerable<string> Sources(string folder) => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        .Where(file => !file.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}", StringComparison.Ordinal));

    private static string Code(string file) =>
        string.Join('\n', File.ReadLines(file).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal)));

    // A folder's namespace, in a using directive or in front of a type.
    [GeneratedRegex(
        @"(?:NumberTheory\.|(?<![\w.]))"
        + "(Work|Input|Polynomials|Curves|Certificates|Primality|PointCounting|ComplexMultiplication|Proving|Searching|Vetting|Jobs)"
        + @"(?:;$|\.[A-Z])",
        RegexOptions.Multiline)]
    private static partial Regex FolderName();

    [GeneratedRegex(@"<ProjectReference Include=""\.\./([\w.]+)/")]
    private static partial Regex ProjectReference();

    [GeneratedRegex(@"\b(Proof|Count|Search|Factor|Test|Vet|Verify)(Job|Request)\b")]
    private static partial Regex KindName();

    [GeneratedRegex(@"\bunsafe\b")]
    private static partial Regex Unsafe();
}
