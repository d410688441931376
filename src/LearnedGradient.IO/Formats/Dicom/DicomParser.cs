using System.Buffers.Binary;
using System.Collections.Frozen;

namespace LearnedGradient.IO;

/// <summary>How the elements of a data set are written (DICOM PS3.5, section 7).</summary>
internal readonly record struct DicomEncoding(bool IsExplicit, bool IsBigEndian)
{
    public static DicomEncoding Implicit => default;

    /// <summary>Tells the encoding from a first element. Files may not state theirs, and some state it wrongly.</summary>
    /// <remarks>A first group is below 0x0100, which gives the byte order; two capitals after the tag are a VR.</remarks>
    public static DicomEncoding Of(ReadOnlySpan<byte> element) => new(
        IsExplicit: char.IsAsciiLetterUpper((char)element[4]) && char.IsAsciiLetterUpper((char)element[5]),
        IsBigEndian: element[0] == 0 && element[1] != 0);

    public ushort UInt16(ReadOnlySpan<byte> bytes) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);

    public uint UInt32(ReadOnlySpan<byte> bytes) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}

/// <summary>Walks the elements of a DICOM file, keeping those in <see cref="DicomTag"/> and stepping over the rest.</summary>
internal sealed class DicomParser(ForwardReader reader)
{
    public const uint UndefinedLength = uint.MaxValue;

    /// <summary>The length of the shortest element.</summary>
    public const int HeaderBytes = 8;

    // Each is far above what scanners write, and bounds the stack, time or memory that a damaged file can take.
    private const int DeepestNesting = 32;
    private const int MostElements = 5_000_000;
    private const int MostKept = 500_000;
    private const int LongestValue = 512;

    private static readonly FrozenSet<DicomTag> Kept = Enum.GetValues<DicomTag>().ToFrozenSet();

    /// <summary>Implicit VR does not say which elements are sequences.</summary>
    private static readonly FrozenSet<DicomTag> KeptSequences =
        Kept.Where(tag => tag.ToString().EndsWith("Sequence", StringComparison.Ordinal)).ToFrozenSet();

    private int elements;
    private int kept;

    /// <summary>Reads the file meta group, and returns the position of the data set that follows it.</summary>
    public long ReadMeta(DicomDataSet into)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        while (true)
        {
            long start = reader.Position;
            if (reader.ReadUpTo(header) < HeaderBytes || header is not [2, 0, ..])
                return start;

            DicomEncoding encoding = DicomEncoding.Of(header);
            ReadValue(Decode(header, encoding), encoding, into, depth: 0);
        }
    }

    /// <summary>Reads up to the first byte of the pixels. Returns their length and encoding, or null if there are none.</summary>
    public (uint Length, DicomEncoding Encoding)? ReadToPixels(DicomDataSet into)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        DicomEncoding? encoding = null;
        while (reader.ReadUpTo(header) == HeaderBytes)
        {
            encoding ??= DicomEncoding.Of(header);
            Element element = Decode(header, encoding.Value);
            if (element.Tag == DicomTag.PixelData)
                return (element.Length, encoding.Value);
            ReadValue(element, encoding.Value, into, depth: 0);
        }
        return null;
    }

    /// <summary>Reads the header of the next piece of compressed pixels. Returns its length, or null at the end.</summary>
    public uint? NextFragment() => Next(DicomEncoding.Implicit) switch
    {
        { Tag: DicomTag.SequenceEnd } => null,
        { Tag: DicomTag.Item, Length: var length and not UndefinedLength } => length,
        _ => throw UnusableFileException.Damaged("its compressed pixels are malformed"),
    };

    private Element Next(DicomEncoding encoding)
    {
        Span<byte> header = stackalloc byte[HeaderBytes];
        reader.Read(header);
        return Decode(header, encoding);
    }

    private Element Decode(ReadOnlySpan<byte> header, DicomEncoding encoding)
    {
        if (++elements > MostElements || kept > MostKept)
            throw UnusableFileException.Damaged("its header does not end");

        var tag = (DicomTag)((uint)encoding.UInt16(header) << 16 | encoding.UInt16(header[2..]));
        if (!encoding.IsExplicit || tag >= DicomTag.Item)
            return new Element(tag, encoding.UInt32(header[4..]));

        ReadOnlySpan<char> vr = [(char)header[4], (char)header[5]];
        if (vr is not ("OB" or "OD" or "OF" or "OL" or "OV" or "OW" or "SQ" or "SV" or "UC" or "UN" or "UR" or "UT" or "UV"))
            return new Element(tag, encoding.UInt16(header[6..]));

        Span<byte> length = stackalloc byte[4];
        reader.Read(length);
        return new Element(tag, encoding.UInt32(length), IsUnknown: vr is "UN");
    }

    /// <summary>Reads an element's value into a data set, or steps over it if there is none.</summary>
    private void ReadValue(Element element, DicomEncoding encoding, DicomDataSet? into, int depth)
    {
        // Whatever a converter did not know keeps the encoding it came in.
        if (element.IsUnknown)
            encoding = DicomEncoding.Implicit;

        if (into is not null && KeptSequences.Contains(element.Tag))
        {
            var items = new List<DicomDataSet>();
            ReadSequence(element.Length, encoding, items, depth + 1);
            into.Set(element.Tag, items);
        }
        else if (element.Length == UndefinedLength)
        {
            ReadSequence(element.Length, encoding, items: null, depth + 1);
        }
        else if (into is not null && Kept.Contains(element.Tag))
        {
            if (element.Length > LongestValue)
                throw UnusableFileException.Damaged("a value in its header is too long");

            var bytes = new byte[element.Length];
            reader.Read(bytes);
            into.Set(element.Tag, bytes, encoding.IsBigEndian);
            kept++;
        }
        else
        {
            reader.SkipTo(reader.Position + element.Length);
        }
    }

    private void ReadSequence(uint length, DicomEncoding encoding, List<DicomDataSet>? items, int depth)
    {
        if (depth > DeepestNesting)
            throw UnusableFileException.Damaged("its sequences are nested too deeply");

        foreach (Element item in Children(length, DicomTag.SequenceEnd, encoding))
        {
            if (item.Tag != DicomTag.Item)
                throw UnusableFileException.Damaged("a sequence in its header is malformed");
            if (items is null && item.Length != UndefinedLength)
            {
                reader.SkipTo(reader.Position + item.Length);
                continue;
            }

            DicomDataSet? into = null;
            if (items is not null)
            {
                items.Add(into = new DicomDataSet());
                kept++;
            }
            foreach (Element element in Children(item.Length, DicomTag.ItemEnd, encoding))
                ReadValue(element, encoding, into, depth);
        }
    }

    /// <summary>The elements within a length or before a delimiter. The caller consumes each one's value.</summary>
    private IEnumerable<Element> Children(uint length, DicomTag delimiter, DicomEncoding encoding)
    {
        long end = length == UndefinedLength ? long.MaxValue : reader.Position + length;
        while (reader.Position < end && Next(encoding) is var element && element.Tag != delimiter)
            yield return element;
    }

    private readonly record struct Element(DicomTag Tag, uint Length, bool IsUnknown = false);
}
