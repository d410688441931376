using System.Text;

namespace LearnedGradient.IO;

/// <summary>Reads text files in whichever encoding an editor or a shell saved them.</summary>
internal static class TextFile
{
    private const int DefaultMaxMegabytes = 8;

    /// <summary>Whether the first bytes of a file are free of the control characters that binary formats are full of.</summary>
    public static bool LooksLikeText(byte[] start) =>
        !Decode(new MemoryStream(start)).Any(character => character is < '\t' or (> '\r' and < '\x1A'));

    /// <summary>
    /// Decodes UTF-8, or UTF-16 with or without a byte-order mark. Bytes of a legacy code page become U+FFFD, so they do no
    /// harm in a comment and match nothing elsewhere.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is missing, too large or not text.</exception>
    public static string Read(string path, int maxMegabytes = DefaultMaxMegabytes)
    {
        const string Remedy = "Check that it is the right file.";
        using FileStream stream = InputFile.Open(path);
        if (stream.Length > maxMegabytes << 20)
            throw new InvalidInputException(path, $"A text file may be at most {maxMegabytes} MB.", Remedy);

        string text = Decode(stream);
        return text.Contains('\0') ? throw new InvalidInputException(path, "This is not a text file.", Remedy) : text;
    }

    private static string Decode(Stream stream)
    {
        // Without a mark, UTF-16 shows in the zero half of its first character.
        Encoding unmarked = (stream.ReadByte(), stream.ReadByte()) switch
        {
            (0, _) => Encoding.BigEndianUnicode,
            (_, 0) => Encoding.Unicode,
            _ => Encoding.UTF8,
        };
        stream.Position = 0;
        using var reader = new StreamReader(stream, unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
