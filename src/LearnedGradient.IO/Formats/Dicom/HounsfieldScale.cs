namespace LearnedGradient.IO;

/// <summary>Turns the words of one DICOM frame into Hounsfield units.</summary>
internal sealed record HounsfieldScale(PixelLayout Layout, double Slope, double Intercept, (int Low, int High)? Padding)
{
    public static HounsfieldScale Of(DicomDataSet attributes, int frame, PixelLayout layout)
    {
        DicomDataSet rescale = attributes.Group(DicomTag.PixelValueTransformationSequence, frame);

        // Spectral scanners store these maps as CT too. Any other text is let through: converters write all sorts for HU.
        string unit = rescale.Text(DicomTag.RescaleType);
        if (unit is "MGML" or "Z_EFF" or "ED" or "EDW" or "PCT")
            throw new UnusableFileException($"The values are in {unit}, not Hounsfield units.", "Give a conventional CT series.");

        double slope = rescale.Number(DicomTag.RescaleSlope) ?? 1;
        if (slope == 0)
            throw UnusableFileException.Damaged("its RescaleSlope is zero");

        (int, int)? padding = null;
        if (StoredValue(DicomTag.PixelPaddingValue) is { } value)
        {
            int limit = StoredValue(DicomTag.PixelPaddingRangeLimit) ?? value;
            padding = (Math.Min(value, limit), Math.Max(value, limit));
        }
        return new HounsfieldScale(layout, slope, rescale.Number(DicomTag.RescaleIntercept) ?? 0, padding);

        // The sign is that of the pixels, whatever VR the writer chose.
        int? StoredValue(DicomTag tag) => attributes.Word(tag) is { } word ? (layout.IsSigned ? (short)word : word) : null;
    }

    public float[] Apply(uint[] words)
    {
        var values = new float[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            long stored = Layout.StoredValue(words[i]);
            bool isPadding = Padding is var (low, high) && stored >= low && stored <= high;
            values[i] = isPadding ? CtSlice.Air : (float)(stored * Slope + Intercept);
        }
        return values;
    }
}
