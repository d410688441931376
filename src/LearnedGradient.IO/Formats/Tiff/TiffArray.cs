using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>
/// The pages of a TIFF file. Each read opens the file for itself, as a folder may hold thousands, and so any number of threads
/// may read at once.
/// </summary>
internal sealed class TiffArray : NumericArray
{
    /// <summary>Reading this much takes about as long as opening a file.</summary>
    private const int CheapBytes = 64 << 10;

    private readonly TiffPage[] pages;

    private TiffArray(string path, TiffPage[] pages)
        : base(path, ShapeOf(pages.Length, pages[0]), pages[0].Element.ToString()) => this.pages = pages;

    public static NumericArray Open(string path)
    {
        (TiffPage[] pages, (ImageMetadata image, var scale)) = Decoding.ByLibrary("TIFF", () => ListPages(path));
        if (pages is not [var first, ..])
            throw UnusableFileException.Damaged("it holds no image");
        if (Array.FindIndex(pages, page => (page.Rows, page.Columns) != (first.Rows, first.Columns)) is > 0 and var odd)
            throw new UnusableFileException($"Page {odd + 1} is {pages[odd]}, but page 1 is {first}.", "Save them apart.");

        return ScaledArray.Of(new TiffArray(path, pages) { AsImage = image }, scale?.Step ?? 1, scale?.Offset ?? 0);
    }

    public override bool IsConcurrent => true;

    public override bool HoldsNoFile => true;

    public override int ReadTogether(int axis) => axis switch { 0 => 1, 1 => RowsTogether(pages[0]), _ => int.MaxValue };

    protected override void Decode<T>(Box box, Memory<T> values) => Decoding.ByLibrary("TIFF", () =>
    {
        using var reader = new TiffReader(Path);
        for (int i = 0; i < box.Pages.Count; i++)
            reader.Read(pages[box.Pages.First + i], box.Rows, box.Columns, values.Span[(i * box.PageLength)..]);
        return values;
    });

    private static (TiffPage[], (ImageMetadata, (double Step, double Offset)?)) ListPages(string path)
    {
        using FileStream file = InputFile.Open(path);
        List<long> offsets = TiffDirectories.Find(file);
        using Tiff tiff = LibTiff.Open(file);
        var stated = ImageJMetadata.Read(tiff);
        List<TiffPage> pages = [];
        foreach (long offset in offsets)
        {
            if (TiffPage.At(tiff, offset) is { } page)
                pages.AddRange(TiffStack.PagesOf(tiff, page, isAlone: offsets.Count == 1));
        }

        return ([.. pages], stated);
    }

    private static long[] ShapeOf(long pages, TiffPage page) =>
        pages == 1 ? [page.Rows, page.Columns] : [pages, page.Rows, page.Columns];

    /// <summary>A compressed piece is unpacked whole, however few of its rows are wanted.</summary>
    private static int RowsTogether(TiffPage page)
    {
        int unit = page.Packing == TiffPacking.None ? 1 : page.PieceRows;
        return unit * Math.Max(1, CheapBytes / (page.Columns * page.Element.Size) / unit);
    }
}
