using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>
/// A stack of which only the first page has a directory, and the pixels of the others follow its own. ImageJ writes one beyond
/// 4 GB, tifffile with <c>truncate</c>, and MetaMorph always.
/// </summary>
internal static partial class TiffStack
{
    private const int MostPages = 1 << 20;
    private const TiffTag MetaMorphPlanes = (TiffTag)33629;

    /// <summary>The pages that the current directory stands for. <paramref name="isAlone"/> says that it has no fellow.</summary>
    public static IEnumerable<TiffPage> PagesOf(Tiff tiff, TiffPage first, bool isAlone)
    {
        Int128 count = StatedPages(tiff, first, isAlone);
        if (count <= 1 || !first.IsContiguous)
            return [first];

        // A page that was split off a stack may still carry the stack's description.
        long start = first.Starts[0], room = (tiff.FileLength() - start) / first.Bytes;
        if (room < 2)
            return [first];
        if (count > room)
            throw UnusableFileException.CutShort();
        if (count > MostPages)
            throw new UnusableFileException($"The stack has more than {MostPages} pages.", "Split it into several files.");

        return Enumerable.Range(0, (int)count).Select(page => first with { Starts = [start + page * first.Bytes] });
    }

    private static Int128 StatedPages(Tiff tiff, TiffPage first, bool isAlone)
    {
        string description = tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "";
        if (TifffileShape().Match(description) is { Success: true } shape && (isAlone || Truncated().IsMatch(description)))
        {
            long[] lengths = [.. shape.Groups["length"].Captures.Select(length => long.Parse(length.ValueSpan, provider: null))];
            return StoredArray.Count(lengths) / (first.Rows * first.Columns);
        }

        return !isAlone ? 1
            : ImageJCount().Match(description) is { Success: true } count ? int.Parse(count.Groups[1].ValueSpan, provider: null)
            : tiff.GetField(MetaMorphPlanes)?[0].ToInt() ?? 1;
    }

    [GeneratedRegex(@"\AImageJ=.*\n(?:.*\n)*?images=([0-9]{1,9})\r?\n")]
    private static partial Regex ImageJCount();

    [GeneratedRegex(@"(?:""shape"": *\[|\Ashape=\()(?:(?<length>[0-9]{1,9})\b,? *)+[\])]")]
    private static partial Regex TifffileShape();

    [GeneratedRegex(@"""truncated"": *true")]
    private static partial Regex Truncated();
}
