using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>LibTiff.NET, with its failures as exceptions and without its warnings.</summary>
internal static class LibTiff
{
    static LibTiff() => Tiff.SetErrorHandler(new Silence());

    /// <summary>Disposing the result closes the file.</summary>
    public static Tiff Open(FileStream file)
    {
        // With "c", a large strip is described as the file has it, and not cut into small ones.
        file.Position = 0;
        return Tiff.ClientOpen(file.Name, "rc", file, new TiffStream())
            ?? throw UnusableFileException.Damaged("its first page cannot be read");
    }

    public static void TurnTo(Tiff tiff, long offset)
    {
        if (tiff.CurrentDirOffset() != offset && !tiff.SetSubDirectory(offset))
            throw UnusableFileException.Damaged("a page's description cannot be read");
    }

    public static int Number(this Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    public static long[] Numbers(this Tiff tiff, TiffTag tag) => tiff.GetField(tag)?[0].TolongArray() ?? [];

    public static long FileLength(this Tiff tiff) => tiff.GetStream().Size(tiff.Clientdata());

    /// <summary>Unpacks a strip or tile of the current page, and gives its size in bytes, or less on failure.</summary>
    public static int Unpack(this Tiff tiff, int piece, byte[] bytes, int length) =>
        (ulong)tiff.RawStripSize(piece) > (ulong)tiff.FileLength() ? 0
        : tiff.IsTiled() ? tiff.ReadEncodedTile(piece, bytes, 0, length)
        : tiff.ReadEncodedStrip(piece, bytes, 0, length);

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
