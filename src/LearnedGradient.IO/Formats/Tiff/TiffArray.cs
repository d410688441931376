using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>The pages of a TIFF file. It is open only while it is read, as a folder may hold thousands.</summary>
internal sealed partial class TiffArray : NumericArray
{
    private readonly TiffPage[] pages;

    static TiffArray() => Tiff.SetErrorHandler(new Silence());

    private TiffArray(string path, TiffPage[] pages)
        : base(path, ShapeOf(pages.Length, pages[0]), pages[0].Element.ToString()) => this.pages = pages;

    public static NumericArray Open(string path)
    {
        List<long> offsets = TiffDirectories.Find(path);
        return WithFile(path, tiff =>
        {
            TiffPage[] pages = [.. offsets.Select(offset => TiffPage.At(tiff, offset)).OfType<TiffPage>()];
            if (pages is not [var first, ..])
                throw UnusableFileException.Damaged("it holds no image");
            if (Array.FindIndex(pages, page => (page.Rows, page.Columns) != (first.Rows, first.Columns)) is > 0 and var odd)
                throw new UnusableFileException($"Page {odd + 1} is {pages[odd]}, but page 1 is {first}.", "Save them apart.");

            return (offsets.Count == 1 ? ImageJStack(path, tiff, first) : null) ?? (NumericArray)new TiffArray(path, pages);
        });
    }

    public override int ReadTogether(int axis) => axis == 0 ? 1 : int.MaxValue;

    protected override void Decode<T>(Box box, Memory<T> values) => WithFile(Path, tiff =>
    {
        for (int i = 0; i < box.Pages.Length; i++)
            pages[box.Pages.Start + i].Read(tiff, box, values.Span[(i * box.PageLength)..]);
        return values;
    });

    private static long[] ShapeOf(long pages, TiffPage page) =>
        pages == 1 ? [page.Rows, page.Columns] : [pages, page.Rows, page.Columns];

    /// <summary>Beyond 4 GB, ImageJ describes the first page alone and lets the pixels of the others follow.</summary>
    private static StreamArray? ImageJStack(string path, Tiff tiff, TiffPage first)
    {
        Match count = ImageJCount().Match(tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "");
        if (!count.Success || tiff.IsTiled() || (Compression)TiffPage.Field(tiff, TiffTag.COMPRESSION) != Compression.NONE)
            return null;

        long[] shape = ShapeOf(long.Parse(count.Groups[1].ValueSpan, provider: null), first);
        long start = tiff.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray()[0];

        // A page that was split off a stack may still carry the stack's description.
        long room = new FileInfo(path).Length - start, pageBytes = (long)first.Rows * first.Columns * first.Element.Size;
        if (start < 0 || room < 2 * pageBytes)
            return null;

        ElementType element = first.Element with { IsBigEndian = tiff.IsBigEndian() };
        return StoredArray.Count(shape) * element.Size <= room
            ? new StreamArray(path, shape, element, () => InputFile.Open(path), start)
            : throw UnusableFileException.CutShort();
    }

    private static T WithFile<T>(string path, Func<Tiff, T> read) => Decoding.ByLibrary("TIFF", () =>
    {
        using FileStream stream = InputFile.Open(path);
        using Tiff tiff = Tiff.ClientOpen(path, "r", stream, new TiffStream())
            ?? throw UnusableFileException.Damaged("its first page cannot be read");
        return read(tiff);
    });

    [GeneratedRegex(@"\AImageJ=.*\nimages=([0-9]{1,9})\n")]
    private static partial Regex ImageJCount();

    /// <summary>Left alone, LibTiff.NET prints a warning for every private tag. Failures show in what it returns.</summary>
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
