namespace LearnedGradient.IO;

internal static class SinogramReading
{
    public static Sinogram ReadSinogram(this ISliceReader reader, int slice)
    {
        var sinogram = new Sinogram(new float[reader.Shape.SliceLength], reader.Shape.Columns);
        reader.Read(slice, sinogram.Values);
        return sinogram;
    }
}
