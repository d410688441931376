namespace LearnedGradient.IO;

internal static class SinogramReading
{
    public static Sinogram ReadSinogram(this ISliceReader reader, int slice)
    {
        var sinogram = new Sinogram(new float[reader.Shape.SliceLength], reader.Shape.Columns);
        reader.Read(slice, sinogram.Values);
        return sinogram;
    }

    /// <summary>With NaN in the place of each value that is not finite.</summary>
    public static Sinogram ReadWithGaps(this ISliceReader reader, int slice)
    {
        var sinogram = new Sinogram(GC.AllocateUninitializedArray<float>(reader.Shape.SliceLength), reader.Shape.Columns);
        reader.ReadUnchecked(slice, sinogram.Values);
        Transmission.MarkInfinite(sinogram);
        return sinogram;
    }
}
