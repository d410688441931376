using System.Globalization;
using System.Text;
using BitMiracle.LibTiff.Classic;
using static System.FormattableString;

namespace LearnedGradient.IO;

/// <summary>The fields in which ImageJ finds the spacing, the scale of the values, and the text for Show Info.</summary>
internal static class ImageJMetadata
{
    private const TiffTag BlockLengths = (TiffTag)50838, Blocks = (TiffTag)50839;

    /// <summary>ImageJ's number for the calibration <c>c0 + c1 * level</c>.</summary>
    private const int StraightLine = 0;

    public static IEnumerable<TiffEntry> Entries(OutputRequest output)
    {
        yield return TiffEntry.Text(TiffTag.IMAGEDESCRIPTION, Description(output));
        if (output.ProvenanceJson is not { } provenance)
            yield break;

        // Not in the description, where a user's text could pass for a setting. The index names one block of type "info",
        // and its words are little-endian numbers, so they are spelled backwards.
        byte[] index = [.. "JIJI"u8, .. "ofni"u8, .. BitConverter.GetBytes(1)], info = Encoding.Unicode.GetBytes(provenance);
        byte[] lengths = [.. BitConverter.GetBytes(index.Length), .. BitConverter.GetBytes(info.Length)];
        yield return new TiffEntry(BlockLengths, TiffType.LONG, 2, lengths);
        yield return new TiffEntry(Blocks, TiffType.BYTE, index.Length + info.Length, [.. index, .. info]);
    }

    /// <summary>What the current page states, which for a stack is the first. The scale is null unless it is a line.</summary>
    public static (ImageMetadata Image, (double Step, double Offset)? Scale) Read(Tiff tiff)
    {
        string[] lines = (tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "").Split('\n');
        if (!lines[0].StartsWith("ImageJ=", StringComparison.Ordinal))
            return (new(), null);

        string? Text(string key) =>
            Array.Find(lines, line => line.StartsWith($"{key}=", StringComparison.Ordinal))?[(key.Length + 1)..].Trim();
        double? Number(string key) => double.TryParse(Text(key), CultureInfo.InvariantCulture, out double value) ? value : null;
        double? Spacing(TiffTag resolution) => 1.0 / tiff.GetField(resolution)?[0].ToFloat();

        // The text for Show Info follows an index of three words.
        string? info = tiff.GetField(Blocks) is [_, var blocks] && blocks.ToByteArray() is { Length: > 12 } bytes
            ? Encoding.Unicode.GetString(bytes.AsSpan(12))
            : null;
        var image = new ImageMetadata
        {
            SliceDistance = Number("spacing"),
            RowSpacing = Spacing(TiffTag.YRESOLUTION),
            ColumnSpacing = Spacing(TiffTag.XRESOLUTION),
            LengthUnit = Text("unit")?.Replace(@"\u00B5", "u", StringComparison.OrdinalIgnoreCase),
            Values = OutputRequest.IsProvenance(info) ? ValueUnit.Attenuation : ValueUnit.Unknown,
        };
        return (image, (Number("cf"), Number("c1"), Number("c0")) is (StraightLine, { } step, { } low) ? (step, low) : null);
    }

    private static string Description(OutputRequest output)
    {
        string description = $"ImageJ=1.11a\nimages={output.Shape.Slices}\nslices={output.Shape.Slices}\n";
        if (output.SliceDistance is { } distance)
            description += Invariant($"unit={Unit(output.LengthUnit)}\nspacing={distance}\n");
        if (output.Scale is { } scale)
            description += Invariant($"cf={StraightLine}\nc0={(double)scale.Offset}\nc1={(double)scale.Step}\nvunit=value\n");
        return description;
    }

    /// <summary>Without some unit ImageJ ignores the resolution.</summary>
    private static string Unit(string? lengthUnit) => LengthUnits.InMillimetres(lengthUnit) switch
    {
        1e-3 => "micron",
        null => "unit",
        _ => lengthUnit!.Trim(),
    };
}
