using System.Text;

namespace LearnedGradient.IO;

/// <summary>The first 1024 bytes of an MRC file, as MRC2014 and IMOD describe them.</summary>
internal sealed class MrcHeader
{
    public const int Bytes = 1024, LabelBytes = 80, MostLabels = 10, LabelsOffset = 224;

    private readonly byte[] bytes = new byte[Bytes];

    public MrcHeader(Stream stream)
    {
        stream.Position = 0;
        stream.ReadExactly(bytes);

        // Old files have no stamp. Read in the wrong byte order, their width is enormous.
        IsBigEndian = bytes[212] == 0x11 || (bytes[212] != 0x44 && (uint)Integer(0) > ushort.MaxValue);
    }

    public bool IsBigEndian { get; }

    /// <summary>Sections, rows and columns.</summary>
    public long[] Shape => [Integer(8), Integer(4), Integer(0)];

    /// <summary>The length of the extended header, which lies between this one and the values.</summary>
    public int ExtendedBytes => Integer(92);

    public string ExtendedType => Encoding.ASCII.GetString(bytes, 104, 4);

    /// <summary>Two numbers that say how the extended header is laid out, in a way that depends on its type.</summary>
    public (int Integers, int Reals) ExtendedCounts => ((int)Number('i', 2, 128), (int)Number('i', 2, 130));

    public ElementType Element => Integer(12) switch
    {
        0 => new(HasUnsignedBytes ? 'u' : 'i', 1, IsBigEndian: false),
        1 => new('i', 2, IsBigEndian),
        2 => new('f', 4, IsBigEndian),
        6 => new('u', 2, IsBigEndian),
        12 => new('f', 2, IsBigEndian),
        var mode => throw new UnusableFileException(
            $"Its values are of mode {mode}, and only modes 0, 1, 2, 6 and 12 are read.",
            "Convert it with IMOD: `newstack -mode 2 IN OUT`."),
    };

    public string[] Labels =>
    [
        .. Enumerable.Range(0, Math.Clamp(Integer(220), 0, MostLabels))
            .Select(label => Encoding.ASCII.GetString(bytes, LabelsOffset + label * LabelBytes, LabelBytes).Trim(' ', '\0')),
    ];

    /// <summary>Whether the sizes and the mode are those of an MRC file, for old ones that have no signature.</summary>
    public bool IsPlausible => Shape.All(length => length is > 0 and <= ushort.MaxValue) && Integer(12) is >= 0 and <= 16;

    /// <summary>IMOD's bytes are unsigned unless it sets a flag. The standard's are signed.</summary>
    private bool HasUnsignedBytes => Integer(152) == 1146047817 && (Integer(156) & 1) == 0;

    /// <summary>The spacing along x, y or z in angstroms. Programs write 0 or 1 where they do not know it.</summary>
    public double? Spacing(int axis) =>
        Number('f', 4, 40 + 4 * axis) / Integer(28 + 4 * axis) is > 0 and not (1 or double.PositiveInfinity) and var spacing
            ? spacing
            : null;

    /// <summary>One number in the file's byte order.</summary>
    public double Number(char kind, int size, ReadOnlySpan<byte> stored)
    {
        double number = 0;
        new ElementType(kind, size, IsBigEndian).Decode(stored[..size].ToArray(), new Span<double>(ref number));
        return number;
    }

    private double Number(char kind, int size, int offset) => Number(kind, size, bytes.AsSpan(offset));

    private int Integer(int offset) => (int)Number('i', 4, offset);
}
