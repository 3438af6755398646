using System.Text.RegularExpressions;

namespace Downrun.Client.Tests;

/// <summary>Turns each line of a working into a statement of PARI's, which must be true. Some also set what later lines speak of.</summary>
internal static class PrintedClaims
{
    /// <summary>In a pattern, # is an integer, @ a point, and ~ any text. Each is a group.</summary>
    public static Dictionary<string, string> Proofs { get; } = new()
    {
        [@"(?:Search \d+|Step \d+ \(elliptic\)): N = #"] = "N = $1; isprime(N)",
        [@"\(a, b\) = \(#, #\): singular"] = "(4*$1^3 + 27*$2^2) % N == 0",
        [@"\(a, b\) = \(#, #\): order #(?: = # \* #)? ~"] = "ellcard(ellinit([$1, $2], N)) == $3 && judged([$3, 0$4, 0$5], \"$6\")",
        [@"order #(?: = # \* #)? ~"] = "issquare((4*N - (N + 1 - $1)^2)/-D) && judged([$1, 0$2, 0$3], \"$4\")",
        [@"\(D/N\) = # for D = ~"] = "all(d -> isfundamental(d) && kronecker(d, N) == $1, [$2])",
        [@"\(D/N\) = 1, but Cornacchia's algorithm finds no U for D = ~"] =
            "all(d -> kronecker(d, N) == 1 && qfbsolve(Qfb(1, 0, -d), 4*N, 2) == [], [$1])",
        [@"(?:the discriminant is )?D = #: 4\*# = ~"] = "D = $1; N = $2; isfundamental(D) && 4*N == $3",
        ["take the order #"] = "issquare((4*N - (N + 1 - $1)^2)/-D)",
        ["the class polynomial is H = ~"] = "polclass(D) == $1",
        ["modulo N it is ~"] = "Mod(polclass(D) - ($1), N) == 0",
        ["(?:with|it has) the root j = #"] = "j = Mod($1, N); subst(polclass(D), x, j) == 0",
        [@"k = j/\(1728 - j\) = # gives .* non-square g = # .*"] = "j/(1728 - j) == $1 && kronecker($2, N) == -1",
        ["the curves are .* non-square g = #:"] = "kronecker($1, N) == -1",
        [@"y\^2 = ~ has # points"] = "curve($1); E.j == j && ellcard(E) == $2",
        [@"draw x for a point on y\^2 = ~:"] = "curve($1)",
        [@"The curve is y\^2 = ~ (?:modulo|over F_q with q =) #\."] = "N = $2; curve($1)",
        [@"x = #: y\^2 = #"] = "c = subst(f, x, $1); c == $2 && issquare(c)",
        [@"x = #: y\^2 = #, which is no square"] = "subst(f, x, $1) == $2 && !issquare(Mod($2, N))",
        ["c = #, d = #, e = #: r = #, t = #"] = "r = c^(($2 + 1)/2); t = c^$2; c == $1 && $2*2^$3 == N - 1 && r == $4 && t == $5",
        ["n = #, b = #: r = #, t = #"] = "r *= $2; t *= $2^2; kronecker($1, N) == -1 && r == $3 && t == $4 && r^2 == c*t",
        [@"So y = ~\."] = "all(v -> v^2 == c, [$1])",
        [@"#\*@ = @"] = "ellisoncurve(E, $2) && ellmul(E, $2, $1) == $3",
        ["double and add R = @: ~"] = "R = $1; all(v -> v, [$2])",
        [@"the curve y\^2 = ~ has 4a\^3 \+ 27b\^2 = # modulo N, which is prime to N"] = "curve($1); E.disc == -16*$2 && $2",
        ["P = @ is on it: both sides are #"] = "P = $1; ellisoncurve(E, P) && P[2]^2 % N == $2",
        [@"s = # and q = #, from the order s\*q = #"] = "s = $1; q = $2; s*q == $3 && ellcard(E) == $3",
        [@"s\*P = @ is finite, and q\*\(s\*P\) = O"] = "ellmul(E, P, s) == $1 && ellmul(E, P, s*q) == [0]",
        [@"q is above \(N\^\(1/4\) \+ 1\)\^2, which is about ~"] = "q > (N^(1/4) + 1)^2 && abs((N^(1/4) + 1)^2 - $1) < 2",
        [@"So N is prime if # is\."] = "q == $1",
        [@"So # is prime\."] = "isprime($1)",
        [@"# = # \* #, so it is composite\."] = "$1 == $2*$3 && $2 > 1 && $3 > 1",
        [@"As a chain .* --number #' reads:"] = "N = $1",
        [@"\(\(#, #\), @, #\),?"] = "E = ellinit([$1, $2], N); N = $4; ellisoncurve(E, $3) && ellorder(E, $3) == N",
    };

    public static Dictionary<string, string> Counts { get; } = new()
    {
        [@"l = # +schoof +t = # \(mod \d+\) +so t = # \(mod #\)"] =
            "torsion($1); (ellap(E) - ($2)) % l == 0 && (ellap(E) - ($3)) % $4 == 0",
        [@"x\^q = ~ modulo the cubic ~"] = "f == $2 && Mod(x, f)^N == $1",
        [@"gcd\(x\^q - x, cubic\) = ~, so (a|no) point has order 2"] =
            "monic(gcd(x^N - x, f)) == $1 && (\"$2\" == \"no\") == ellcard(E) % 2",
        ["psi_# = ~"] = "elldivpol(E, $1) == $2",
        [@"\(x\^q, y\^q\) = \(~, ~\)"] = "frobenius(N) == generic($1, $2)",
        [@"\(x\^\(q\^2\), y\^\(q\^2\)\) = \(~, ~\)"] = "frobenius(N^2) == generic($1, $2)",
        [@"q = # \(mod \d+\), and \(x_\d+, y_\d+\) = \(~, ~\)"] = "N % l == $1 && times($1) == generic($2, $3)",
        [@"gcd\(x\^\(q\^2\) - x_#, psi_\d+\) = ~, so the two points (can|never) share their x"] =
            "shared(N^2, $1) == $2 && (\"$3\" == \"never\") == (($2) == 1)",
        [@"their sum is \(~, ~\)"] = "S == generic($1, $2)",
        [@"#\*\(x\^q, y\^q\) has another x: ~"] = "R = ellmul(T, frobenius(N), $1); R[1] == F*($2) && R[1] != S[1]",
        [@"#\*\(x\^q, y\^q\) = \(~, ~\) has that x and (that|the opposite) y, so t = #"] =
            "ellmul(T, frobenius(N), $1) == generic($2, $3) && ellmul(T, frobenius(N), $5) == S && (\"$4\" == \"that\") == ($5 > 0)",
        ["# is no square modulo #, so there they are opposite, and t = 0"] = "kronecker($1, $2) == -1 && ellap(E) % l == 0",
        [@"# = #\^2 \(mod \d+\), and \(x_\d+, y_\d+\) = \(~, ~\)"] = "$2^2 % l == $1 && times($2) == generic($3, $4)",
        [@"gcd\(x\^q - x_#, psi_\d+\) = ~, so there they are equal"] = "shared(N, $1) == $2 && ellap(E) % l",
        [@"gcd\(x\^q - x_#, psi_\d+\) = 1, so there they are opposite, and t = 0"] = "shared(N, $1) == 1 && ellap(E) % l == 0",
        [@"\(y\^q - y_#\)/y = ~ modulo ~, so Frobenius multiplies by # there, and t = #"] =
            "lift((frobenius(N)[2] - times($1)[2])/F^2) % ($3) == $2 && 2*$4 == $5 && (ellap(E) - ($5)) % l == 0",
        [@"So t = #, and there are # points over F_q\."] = "ellap(E) == $1 && ellcard(E) == $2",
    };

    public static Dictionary<string, string> Tests { get; } = new()
    {
        ["N = #"] = "N = $1",
        [@"N = #, and N - 1 = # \* 2\^#"] = "N = $1; d = $2; e = $3; d*2^e == N - 1 && d % 2",
        [@"a = #: a\^\(N-1\) = #: (passes|fails)"] = "a = Mod($1, N); a^(N - 1) == $2 && (\"$3\" == \"passes\") == ($2 == 1)",
        [@"a = #: \(a/N\) = 0: fails"] = "a = Mod($1, N); kronecker($1, N) == 0",
        [@"a = #: \(a/N\) = #, and a\^\(\(N-1\)/2\) = #: (passes|fails)"] =
            "a = Mod($1, N); kronecker($1, N) == $2 && a^(N\\2) == $3 && (\"$4\" == \"passes\") == ($2 == $3)",
        [@"a = #: a\^d = #(?:, and squaring gives ~)?: (passes|fails)"] =
            "a = Mod($1, N); v = concat($2, [$3]); v == vector(#v, i, a^(d << (i - 1))) "
            + "&& (\"$4\" == \"passes\") == (a^d == 1 || sum(i = 0, e - 1, a^(d << i) == -1) > 0)",
        ["a and N share the factor #"] = "gcd(lift(a), N) == $1",
        [@"# is a square root of 1, so gcd\(\d+ - 1, N\) = # is a factor"] = "$1^2 % N == 1 && gcd($1 - 1, N) == $2 && $2 > 1 && $2 < N",
        [@"So N is composite\."] = "!isprime(N)",
    };

    // A point (u, y·v) of order l is held as (F·u, F²·v) on the twist T by the cubic F, which removes y.
    private const string Definitions = """
        all(test, items) = #select(test, items) == #items;
        monic(g) = g/pollead(g);
        curve(g) = f = Mod(1, N)*g; E = ellinit([polcoef(g, 1), polcoef(g, 0)], N); 1;
        judged(v, why) = my(large = v[3] > (N^(1/4) + 1)^2); (!v[2] || v[1] == v[2]*v[3]) && if(why == "is odd", v[1] % 2, \
          why == "gives no s above 1", isprime(v[1]) || factor(v[1])[1, 1] > 1000, why == "has too small a q", !large, \
          why == "has a composite q", !isprime(v[3]), why == "suits" && large && isprime(v[3]));
        generic(u, v) = [F*u, F^2*subst(v, y, 1)];
        frobenius(power) = [F*Mod(x*Mod(1, N), F.mod)^power, F^(2 + power\2)];
        times(k) = ellmul(T, generic(x, y), k);
        shared(power, k) = monic(gcd(F.mod, lift(frobenius(power)[1] - times(k)[1])));
        torsion(prime) = l = prime; if(l > 2, F = Mod(f, elldivpol(E, l)); T = ellinit([E.a4*F^2, E.a6*F^3]); \
          if(shared(N^2, N % l) == 1, S = elladd(T, frobenius(N^2), times(N % l))));
        """;

    private static readonly (Regex Pattern, string Statement, string Key)[] Rules =
        [.. Proofs.Concat(Counts).Concat(Tests).Select(rule => (Compile(rule.Key), rule.Value, rule.Key))];

    /// <summary>Asserts that every indented line has a rule, and that PARI finds all true. Returns the rules that were used.</summary>
    public static HashSet<string> Check(string working)
    {
        HashSet<string> used = [];
        List<string> statements = [], claims = [];
        foreach (string line in Regex.Replace(working.ReplaceLineEndings("\n"), "; |, (?=with the root)", "\n  ").Split('\n'))
        {
            // Of a shortened list the ends are checked; a shortened number or polynomial cannot be.
            string claim = Regex.Replace(line.Trim(), @"\.\.\. [\d,]+ more \w+ \.\.\.(, )?", "");
            (Regex pattern, string statement, string key) = Array.Find(Rules, rule => rule.Pattern.IsMatch(claim));
            if (pattern is null || claim.Contains("...", StringComparison.Ordinal))
            {
                Assert.True(pattern is not null || !line.StartsWith(' ') || !claim.Any(char.IsDigit) || IsProse(claim), $"No rule: {line}");
                continue;
            }

            used.Add(key);
            statements.Add($"if(!if(1, {InPariWords(pattern.Match(claim).Result(statement))}), print({claims.Count}))");
            claims.Add(claim);
        }

        Assert.Empty(Pari.Run(string.Join('\n', [Definitions, .. statements])).Select(index => claims[int.Parse(index, null)]));
        return used;
    }

    private static bool IsProse(string claim) => claim.StartsWith("... and it passes for", StringComparison.Ordinal)
        || claim.StartsWith("there is no error bound", StringComparison.Ordinal);

    private static Regex Compile(string pattern) => new("^" + Regex.Replace(pattern, "[#@~]", sign => sign.Value switch
    {
        "#" => @"(-?\d+)",
        "@" => @"(O|\(\d+, \d+\))",
        _ => "(.+?)",
    }) + "$");

    private static string InPariWords(string statement)
    {
        statement = Regex.Replace(statement, @"(?<![\w^])\((\d+, \d+)\)", "[$1]");
        statement = Regex.Replace(statement, @"\bO\b", "[0]");
        statement = Regex.Replace(statement, @"(\d+)R = ", "ellmul(E, R, $1) == ");
        return Regex.Replace(statement, @"(\d) or (\d)", "$1, $2");
    }
}
