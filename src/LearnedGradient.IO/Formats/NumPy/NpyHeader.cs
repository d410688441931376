using System.Text;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>What precedes the values of a .npy file: a signature, a version and a Python dictionary.</summary>
internal sealed partial record NpyHeader(ElementType Element, bool IsFortranOrder, long[] Shape)
{
    private const int MaxDictionaryBytes = 1 << 20;
    private const int Alignment = 64;

    private static ReadOnlySpan<byte> Signature => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads the header, checks that all the values follow, and leaves the stream at the first.</summary>
    /// <exception cref="InvalidInputException">This is not a whole .npy file of real numbers.</exception>
    public static NpyHeader Read(Stream stream, string path) => Read(ReadDictionary(stream, path), stream, path);

    /// <summary>The same, but null for strings, objects and whatever else is not a real number.</summary>
    public static NpyHeader? ReadIfReal(Stream stream, string path)
    {
        string dictionary = ReadDictionary(stream, path);
        return TypeEntry().Match(dictionary) is { Success: true } type && !NpyTypes.IsReal(type.Groups[1].Value)
            ? null
            : Read(dictionary, stream, path);
    }

    /// <summary>The array whose values begin at byte <paramref name="start"/> of a stream.</summary>
    public StreamArray Locate(string path, Func<Stream> open, long start, string name = "", bool isPacked = false) =>
        new(path, IsFortranOrder ? [.. Enumerable.Reverse(Shape)] : Shape, Element, open, start)
        {
            Name = name,
            IsPacked = isPacked,
            AsImage = new() { Values = ValueUnit.Own },
            IsColumnMajor = IsFortranOrder,
            Axes = !IsFortranOrder ? AxisOrder.AsStored
                : StoredArray.KeptAxes(Shape).Length == 3 ? AxisOrder.Reversed
                : AxisOrder.TransposedPages,
        };

    /// <summary>Writes a version 1 header for little-endian float32 in C order.</summary>
    public static void WriteFloat32(Stream stream, StackShape shape)
    {
        string lengths = shape.IsStack ? $"{shape.Slices}, {shape.Rows}, {shape.Columns}" : $"{shape.Rows}, {shape.Columns}";
        string dictionary = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({lengths}), }}";

        // Twice the alignment holds any three lengths, so the size need not be worked out.
        byte[] preamble = [.. Signature, 1, 0];
        int length = 2 * Alignment - preamble.Length - sizeof(ushort);
        using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        writer.Write(preamble);
        writer.Write((ushort)length);
        writer.Write(Encoding.ASCII.GetBytes(dictionary.PadRight(length - 1) + "\n"));
    }

    private static NpyHeader Read(string dictionary, Stream stream, string path)
    {
        NpyHeader header = Parse(dictionary, path);
        long available = stream.Length - stream.Position;
        if (StoredArray.Count(header.Shape) * header.Element.Size > available)
        {
            throw new InvalidInputException(
                path,
                $"The file is cut short: {available} bytes cannot hold {StoredArray.Format(header.Shape)} of {header.Element}.",
                "Save or copy it again.");
        }

        return header;
    }

    private static string ReadDictionary(Stream stream, string path)
    {
        using var reader = new BinaryReader(stream, Encoding.ASCII, leaveOpen: true);
        byte[] signature = reader.ReadBytes(Signature.Length);
        if (signature.AsSpan().StartsWith("PK"u8))
            throw new InvalidInputException(path, "This is an archive, such as .npz.", "Save one array with numpy.save.");
        if (!Signature.SequenceEqual(signature))
            throw new InvalidInputException(path, "This is not a NumPy .npy file.", "Save the array with numpy.save.");

        try
        {
            (byte major, byte minor) = (reader.ReadByte(), reader.ReadByte());
            if (major is < 1 or > 3)
                throw new InvalidInputException(path, $"The .npy version {major}.{minor} is unknown.", "Use version 1, 2 or 3.");

            uint length = major == 1 ? reader.ReadUInt16() : reader.ReadUInt32();
            if (length > Math.Min(MaxDictionaryBytes, stream.Length - stream.Position))
                throw Damaged(path);

            // Version 3 is UTF-8, but only for the field names of structured types, which are refused.
            return Encoding.Latin1.GetString(reader.ReadBytes((int)length));
        }
        catch (EndOfStreamException)
        {
            throw Damaged(path);
        }
    }

    private static NpyHeader Parse(string dictionary, string path)
    {
        Group Find(Regex entry) => entry.Match(dictionary) is { Success: true } match ? match.Groups[1] : throw Damaged(path);

        return new NpyHeader(
            NpyTypes.Parse(Find(TypeEntry()).Value, path),
            Find(OrderEntry()).Value == "True",
            [.. Find(ShapeEntry()).Captures.Select(length => long.Parse(length.ValueSpan, provider: null))]);
    }

    private static InvalidInputException Damaged(string path) =>
        new(path, "The .npy header is damaged or cut short.", "Save or copy the file again.");

    // A structured type is a list; its opening bracket is enough to refuse it.
    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:['"](?<1>[^'"]{1,32})['"]|(?<1>\[))""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    // Python 2 put an L after each length. NumPy allows 64 axes.
    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?:([0-9]{1,18})L?\s*(?:,\s*|(?=\)))){0,64}\)""")]
    private static partial Regex ShapeEntry();
}
