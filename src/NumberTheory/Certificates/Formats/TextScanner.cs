using System.Text;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Text of any length, read through a small window, with the line that it has reached.</summary>
internal sealed class TextScanner(TextReader text, CancellationToken cancellation)
{
    public const int End = -1;
    public const int WindowLength = 1 << 16;

    private readonly char[] _window = new char[WindowLength];
    private int _next;
    private int _length;
    private long _windowStart;
    private long _lineStart;
    private long _stepStart = long.MaxValue;
    private bool _afterReturn;

    public long Line { get; private set; } = 1;

    public CancellationToken Cancellation => cancellation;

    public string Place => $"line {Line}, column {Position - _lineStart + 1}";

    /// <summary>Some of the coming text, which is empty only at the end. At the start it is a whole window.</summary>
    public ReadOnlySpan<char> Ahead
    {
        get
        {
            if (_next == _length)
            {
                Refill();
            }

            return _window.AsSpan(_next.._length);
        }
    }

    /// <summary>How many characters have been passed.</summary>
    public long Position => _windowStart + _next;

    public static CertificateFormatException Error(long line, string cause) => new($"line {line}: {cause}");

    /// <summary>White space, and the marks that editors and Markdown leave at the ends of files.</summary>
    public static bool IsBlank(char character) => char.IsWhiteSpace(character) || character is '\uFEFF' or '\u200B' or '\u001A' or '`';

    public int Peek() => Ahead is [char next, ..] ? next : End;

    /// <summary>Starts measuring against <see cref="CertificateLimits.MaxStepLength"/> anew.</summary>
    public void BeginStep() => _stepStart = Position;

    /// <summary>Moves past the first characters of <see cref="Ahead"/>. A line ends with LF, CR or both.</summary>
    public void Skip(int count)
    {
        int end = _next + count;
        for (int found; (found = _window.AsSpan(_next..end).IndexOfAny('\r', '\n')) >= 0;)
        {
            bool endsPair = _afterReturn && Position + found == _lineStart && _window[_next + found] == '\n';
            _afterReturn = _window[_next + found] == '\r';
            _next += found + 1;
            (Line, _lineStart) = (endsPair ? Line : Line + 1, Position);
        }

        _next = end;
    }

    /// <summary>The next line that is not blank, trimmed; null at the end. <see cref="Line"/> is then its number.</summary>
    public string? ReadLine()
    {
        while (Peek() != End && IsBlank((char)Peek()))
        {
            Skip(1);
        }

        var line = new StringBuilder();
        while (Ahead is [not ('\r' or '\n'), ..] ahead)
        {
            int length = ahead.IndexOfAny('\r', '\n') is >= 0 and int found ? found : ahead.Length;
            if (line.Append(ahead[..length]).Length > CertificateLimits.MaxTokenLength)
            {
                throw Error(Line, $"the line is too long; {CertificateNumbers.TooLong}");
            }

            _next += length;
        }

        while (line.Length > 0 && IsBlank(line[^1]))
        {
            line.Length--;
        }

        return line.Length == 0 ? null : line.ToString();
    }

    private void Refill()
    {
        cancellation.ThrowIfCancellationRequested();
        if (Position - _stepStart > CertificateLimits.MaxStepLength)
        {
            throw Error(Line, $"a step may be at most {CertificateLimits.MaxStepLength >> 20} MiB long");
        }

        if (Position > CertificateLimits.MaxFileLength)
        {
            throw CertificateLimits.FileTooLong();
        }

        _windowStart += _length;
        (_next, _length) = (0, text.ReadBlock(_window, 0, WindowLength));
    }
}
