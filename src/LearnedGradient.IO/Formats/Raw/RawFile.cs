using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>A file of bare values, whose shape and type the user gives.</summary>
internal static partial class RawFile
{
    /// <summary>Opens it as an array in C order.</summary>
    /// <param name="path">The file.</param>
    /// <param name="shape">Two or three lengths, such as "60x3x64".</param>
    /// <param name="type">One of NumPy's names, such as "uint16" or ">f4".</param>
    /// <exception cref="InvalidInputException">One is missing or malformed, or they do not give the file's size.</exception>
    public static NumericArray Open(string path, string? shape, string? type)
    {
        if (shape is null || Lengths().Match(shape) is not { Success: true } match)
        {
            throw new InvalidInputException(
                path,
                shape is null ? "A file without a header needs a shape." : $"The shape \"{shape}\" is not two or three lengths.",
                "Give ScanOptions.Shape with the slowest axis first, such as 60x64 or 60x3x64.");
        }

        long[] lengths = [.. match.Groups["length"].Captures.Select(length => long.Parse(length.ValueSpan, provider: null))];
        (long bytes, Int128 count) = (SizeOf(path), StoredArray.Count(lengths));
        string? fitting = bytes % count != 0 ? null
            : (long)(bytes / count) switch { 1 => "uint8", 2 => "uint16", 4 => "float32", 8 => "float64", _ => null };
        if (type is null)
        {
            throw new InvalidInputException(
                path,
                "A file without a header needs a type.",
                $"Give ScanOptions.Dtype, such as {fitting ?? "uint16 or float32"}.");
        }

        ElementType element = Element(path, type);
        if (count * element.Size == bytes)
            return new StreamArray(path, lengths, element, () => InputFile.Open(path), start: 0);

        long page = lengths[^1] * (lengths.Length == 3 ? lengths[1] : 1);
        throw new InvalidInputException(
            path,
            $"The file has {bytes} bytes, but {string.Join(" x ", lengths)} values of {element} take {count * element.Size}.",
            fitting is not null ? $"The shape would fit a ScanOptions.Dtype of {fitting}."
            : bytes % element.Size == 0 && bytes / element.Size % page == 0
                ? $"A ScanOptions.Shape that starts with {bytes / element.Size / page} would fit."
            : "Check ScanOptions.Shape and ScanOptions.Dtype, and that the file has no header.");
    }

    /// <summary>Opens as many frames of a size as the file holds: one after another, or else row by row.</summary>
    /// <exception cref="InvalidInputException">That is no whole number.</exception>
    public static NumericArray OpenFrames(string path, int rows, int columns, string type, bool framesFirst)
    {
        ElementType element = Element(path, type);
        (long frames, long rest) = Math.DivRem(SizeOf(path), (long)element.Size * rows * columns);
        return rest == 0
            ? Open(path, framesFirst ? $"{frames}x{rows}x{columns}" : $"{rows}x{frames}x{columns}", type)
            : throw new InvalidInputException(
                path,
                $"Its size is that of no whole number of frames of {rows} x {columns} values of {element}.",
                "Give frames of the scan's size and type, or save them as TIFF or .npy.");
    }

    private static long SizeOf(string path)
    {
        using FileStream file = InputFile.Open(path);
        return file.Length;
    }

    private static ElementType Element(string path, string type)
    {
        string code = type switch
        {
            "single" => "f4",
            "double" or "float" => "f8",
            "half" => "f2",
            "short" => "i2",
            "ushort" => "u2",
            "ubyte" => "u1",
            _ when Named().Match(type) is { Success: true } name =>
                name.Result("${order}${kind}") + int.Parse(name.Groups["bits"].ValueSpan, provider: null) / 8,
            _ => type,
        };
        return NpyTypes.IsReal(code) ? NpyTypes.Parse(code, path) : throw new InvalidInputException(
            path,
            $"\"{type}\" is not one of NumPy's real types.",
            "Give a ScanOptions.Dtype such as uint16 or float32; or >u2 or >f4 if the most significant byte comes first.");
    }

    [GeneratedRegex("^ *(?<length>[1-9][0-9]{0,8})( *[xX,] *(?<length>[1-9][0-9]{0,8})){1,2} *$")]
    private static partial Regex Lengths();

    [GeneratedRegex("^(?<order>[<>]?)(?:(?<kind>u)int|(?<kind>i)nt|(?<kind>f)loat)(?<bits>8|16|32|64)$")]
    private static partial Regex Named();
}
