namespace LearnedGradient.IO;

/// <summary>The size of a DICOM file's frames, and which bits of each word hold the pixel (DICOM PS3.5, section 8.1).</summary>
internal sealed record PixelLayout(int Frames, int Rows, int Columns, int WordBytes, int BitsStored, int HighBit, bool IsSigned)
{
    public int FrameBytes => Rows * Columns * WordBytes;

    public static PixelLayout Of(DicomDataSet attributes)
    {
        int frames = int.CreateSaturating(Math.Max(1, attributes.Number(DicomTag.NumberOfFrames) ?? 1));
        int rows = attributes.Word(DicomTag.Rows) ?? 0;
        int columns = attributes.Word(DicomTag.Columns) ?? 0;
        CtSlice.RequireSize(frames, rows, columns);

        int allocated = attributes.Word(DicomTag.BitsAllocated) ?? 16;
        int stored = attributes.Word(DicomTag.BitsStored) ?? allocated;
        int highBit = attributes.Word(DicomTag.HighBit) ?? stored - 1;
        if (allocated is not (8 or 16 or 32))
            throw new UnusableFileException($"Pixels of {allocated} bits are not supported.", "Export the series with 16 bits.");
        if (stored < 1 || highBit < stored - 1 || highBit >= allocated)
            throw UnusableFileException.Damaged("its BitsStored, HighBit and BitsAllocated disagree");

        return new PixelLayout(
            frames, rows, columns, allocated / 8, stored, highBit, attributes.Word(DicomTag.PixelRepresentation) == 1);
    }

    /// <summary>The pixel in a word. The other bits may hold anything, such as an overlay.</summary>
    public long StoredValue(uint word)
    {
        long atTop = (long)word << (63 - HighBit);
        return IsSigned ? atTop >> (64 - BitsStored) : atTop >>> (64 - BitsStored);
    }
}
