using System.IO.Compression;
using System.Text;

namespace LearnedGradient.IO;

/// <summary>Lists the real arrays, in structs too, of a MAT-file of level 5: what <c>save -v6</c> and <c>-v7</c> write.</summary>
internal sealed class Matlab5File
{
    private const int HeaderBytes = 128, TagBytes = 8;
    private const int MatrixType = 14, CompressedType = 15;
    private const int StructClass = 2, CharClass = 4, FirstNumericClass = 6, LastNumericClass = 15, ComplexFlag = 0x800;
    private const int MostDescriptionBytes = 1 << 20;

    private readonly string path;
    private readonly bool isBigEndian;
    private readonly Stream stream;
    private readonly Func<Stream> reopen;
    private readonly List<NumericArray> arrays;
    private string? omission;

    private Matlab5File(string path, bool isBigEndian, Stream stream, Func<Stream> reopen, List<NumericArray> arrays) =>
        (this.path, this.isBigEndian, this.stream, this.reopen, this.arrays) = (path, isBigEndian, stream, reopen, arrays);

    public static ArrayArchive Open(string path)
    {
        using FileStream stream = InputFile.Open(path);
        stream.Position = HeaderBytes - 2;
        var file = new Matlab5File(path, isBigEndian: stream.ReadByte() == 'M', stream, () => InputFile.Open(path), []);
        for (long next = HeaderBytes; next < stream.Length;)
        {
            stream.Position = next;
            Element variable = file.ReadTag(stream.Length);
            if (variable.Type == CompressedType)
                file.ListCompressed(variable);
            else
                file.ListMatrix(variable, fieldName: null, level: 1);
            next = variable.Next;
        }

        return new ArrayArchive(path, "MATLAB 5", file.arrays) { Omission = file.omission };
    }

    private void ListCompressed(Element packed)
    {
        using Stream unpacked = Unpack();
        var content = new Matlab5File(path, isBigEndian, unpacked, Unpack, arrays);
        content.ListMatrix(content.ReadTag(unpacked.Length), fieldName: null, level: 1);

        omission ??= content.omission;

        // Reading to the end is what makes zlib compare its checksum.
        unpacked.CopyTo(Stream.Null);

        Stream Unpack() => new RewindingStream(
            () =>
            {
                FileStream file = InputFile.Open(path);
                file.Position = packed.Start;
                return new ZLibStream(file, CompressionMode.Decompress);
            },
            packed.Bytes * RewindingStream.BestDeflateRatio);
    }

    /// <summary>Cells, objects, arrays of structs, and sparse and complex arrays are passed over.</summary>
    private void ListMatrix(Element matrix, string? fieldName, int level)
    {
        if (matrix.Type != MatrixType)
            throw UnusableFileException.Damaged("a variable is not an array");
        if (matrix.Bytes == 0)
            return;

        long flags = ReadIntegers(matrix).FirstOrDefault(), arrayClass = flags & 0xFF;
        bool isReal = arrayClass is CharClass or (>= FirstNumericClass and <= LastNumericClass) && (flags & ComplexFlag) == 0;
        if (!isReal && arrayClass != StructClass)
            return;

        long[] size = ReadIntegers(matrix);
        string ownName = Encoding.UTF8.GetString(ReadBytes(matrix)), name = fieldName ?? ownName;
        if (isReal && name.Length > 0)
            AddArray(ReadTag(matrix.End), name, size, isText: arrayClass == CharClass);
        else if (!isReal && level >= ArrayArchive.MostLevels)
            omission ??= ArrayArchive.TooDeep(name);
        else if (!isReal && StoredArray.Count(size) == 1)
            ListFields(matrix, name, level);
    }

    private void ListFields(Element matrix, string name, int level)
    {
        if (ReadIntegers(matrix) is not [<= MostDescriptionBytes and var nameLength])
            throw UnusableFileException.Damaged($"the struct {name} does not name its fields");

        foreach (byte[] paddedName in ReadBytes(matrix).Chunk(Math.Max(1, (int)nameLength)))
        {
            Element field = ReadTag(matrix.End);
            ListMatrix(field, $"{name}.{Encoding.UTF8.GetString(paddedName).Split('\0')[0]}", level + 1);
            stream.Position = field.Next;
        }
    }

    private void AddArray(Element values, string name, long[] size, bool isText)
    {
        // MATLAB stores whole numbers in the smallest type that holds them, whatever the array's class.
        (char kind, int bytes) = values.Type switch
        {
            1 => ('i', 1),
            2 or 16 => ('u', 1),
            3 => ('i', 2),
            4 or 17 => ('u', 2),
            5 => ('i', 4),
            6 or 18 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw UnusableFileException.Damaged($"the values of {name} have no known type"),
        };
        if (!isText && StoredArray.Count(size) * bytes != values.Bytes)
            throw UnusableFileException.Damaged($"the values of {name} do not match its size");

        long[] storedShape = isText ? [values.Bytes / bytes] : [.. Enumerable.Reverse(size)];
        arrays.Add(new StreamArray(path, storedShape, new ElementType(kind, bytes, isBigEndian), reopen, values.Start)
        {
            Name = name,
            IsText = isText,
            IsColumnMajor = true,
            Axes = AxisOrder.TransposedPages,
            IsPacked = stream is RewindingStream,
        });
    }

    /// <summary>Reads the tag of an element that must end by <paramref name="limit"/>, and stops at its content.</summary>
    private Element ReadTag(long limit)
    {
        long start = stream.Position;
        Span<byte> word = stackalloc byte[sizeof(uint)];
        stream.ReadExactly(word);
        long type = Integer(word);

        // Up to four bytes of content share their eight bytes with a shortened tag.
        if (type >> 16 is > 0 and var fewBytes)
            return fewBytes <= 4 ? new Element(type & 0xFFFF, start + 4, fewBytes, start + TagBytes) : throw BadTag();

        stream.ReadExactly(word);
        long bytes = Integer(word), padded = type == CompressedType ? bytes : (bytes + 7) / 8 * 8;
        var element = new Element(type, start + TagBytes, bytes, start + TagBytes + padded);
        return element.End <= limit ? element : throw UnusableFileException.CutShort();
    }

    private byte[] ReadBytes(Element parent)
    {
        Element element = ReadTag(parent.End);
        byte[] bytes = element.Bytes <= MostDescriptionBytes ? new byte[element.Bytes] : throw BadTag();
        stream.ReadExactly(bytes);
        stream.Position = element.Next;
        return bytes;
    }

    private long[] ReadIntegers(Element parent) => [.. ReadBytes(parent).Chunk(sizeof(uint)).Select(word => Integer(word))];

    private long Integer(ReadOnlySpan<byte> bytes) => (long)new System.Numerics.BigInteger(bytes, isUnsigned: true, isBigEndian);

    private static UnusableFileException BadTag() => UnusableFileException.Damaged("a description has an impossible size");

    /// <summary>Tagged content of so many bytes, and where the next element begins after the padding.</summary>
    private readonly record struct Element(long Type, long Start, long Bytes, long Next)
    {
        public long End => Start + Bytes;
    }
}
