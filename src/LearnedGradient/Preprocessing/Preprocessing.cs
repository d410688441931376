namespace LearnedGradient;

/// <summary>
/// The steps from a detector's readings to line integrals, in the order of their use. Each takes one float32 sinogram
/// <c>[view, column]</c> and leaves it unchanged; a tensor that is returned is new, and on the CPU.
/// </summary>
public static class Preprocessing
{
    /// <summary>
    /// Flat-field and dark-field correction. It returns the transmission <c>(intensity - dark) / (flat - dark)</c>, or zero where
    /// the flat field is no brighter than the dark field.
    /// </summary>
    /// <param name="intensities">The readings with the object in the beam.</param>
    /// <param name="flats">The flat fields: <c>[column]</c>, or <c>[frame, column]</c> to be averaged.</param>
    /// <param name="darks">The dark fields, in the same form.</param>
    /// <exception cref="ArgumentException">A tensor has the wrong shape or type.</exception>
    public static Tensor CorrectFlatAndDark(Tensor intensities, Tensor flats, Tensor? darks = null)
    {
        Sinogram sinogram = Copy(intensities, "intensities");
        float[] dark = darks is null ? new float[sinogram.Cells] : MeanFrame(darks, sinogram.Cells, "darks");
        Transmission.CorrectFlatAndDark(sinogram, MeanFrame(flats, sinogram.Cells, "flats"), dark);
        return ToTensor(sinogram);
    }

    /// <summary>
    /// Returns the transmission, with each view's I0 taken as its mean over columns that the object never covers.
    /// </summary>
    /// <exception cref="ArgumentException">The range is empty or beyond the detector, or the tensor is no sinogram.</exception>
    public static Tensor NormalizeByAir(Tensor intensities, Range airCells)
    {
        Sinogram sinogram = Copy(intensities, "intensities");
        Transmission.DivideByAir(sinogram, Require.Within(airCells, sinogram.Cells, "air columns"));
        return ToTensor(sinogram);
    }

    /// <summary>The line integrals <c>-log(transmission)</c>.</summary>
    /// <param name="transmission">The fraction of the beam that passes along each ray.</param>
    /// <param name="repaired">How many values had no finite logarithm and were filled in from their neighbours.</param>
    /// <exception cref="ArgumentException">The tensor has the wrong shape or type.</exception>
    public static Tensor NegativeLog(Tensor transmission, out int repaired)
    {
        Sinogram sinogram = Copy(transmission, "transmission");
        Transmission.NegativeLog(sinogram);
        repaired = Gaps.Fill(sinogram);
        return ToTensor(sinogram);
    }

    /// <summary>
    /// Ring-artifact removal. It removes the stripes that faulty and uneven detector pixels leave in the sinogram. A wire on the
    /// axis that is at most two columns wide cannot be told from a faulty pixel, and is removed too.
    /// </summary>
    /// <exception cref="ArgumentException">The tensor has the wrong shape or type.</exception>
    public static Tensor RemoveStripes(Tensor lineIntegrals)
    {
        Sinogram sinogram = Copy(lineIntegrals, "line integrals");
        Stripes.Remove(sinogram);
        return ToTensor(sinogram);
    }

    /// <summary>
    /// Finds the center of rotation, a <see cref="Detector.Center"/>, within the middle three quarters of the detector. The
    /// geometry's own center is ignored. It returns null if the data cannot tell, as when they cover less than half a circle.
    /// </summary>
    /// <exception cref="ArgumentException">The tensor does not fit the geometry.</exception>
    public static double? FindCenter(Tensor lineIntegrals, ScanGeometry geometry)
    {
        Space.SinogramsOf(geometry).Require(lineIntegrals);
        return RotationCenter.Find(Copy(lineIntegrals, "line integrals"), geometry)?.Cell;
    }

    private static Sinogram Copy(Tensor tensor, string what) =>
        tensor is { dtype: ScalarType.Float32, shape: [> 0, > 0 and long cells] }
            ? new Sinogram(tensor.ToFloats(), (int)cells)
            : throw Unfit(tensor, what, "[view, detector]");

    private static float[] MeanFrame(Tensor frames, int cells, string what) =>
        frames is { dtype: ScalarType.Float32, shape: [_] or [> 0, _] } && frames.shape[^1] == cells
            ? new Sinogram(frames.ToFloats(), cells).MeanView()
            : throw Unfit(frames, what, $"[{cells}] or [frame, {cells}]");

    private static ArgumentException Unfit(Tensor tensor, string what, string shape) =>
        new($"Expected float32 {what} of shape {shape}, but got {tensor.dtype} [{string.Join(", ", tensor.shape)}].");

    private static Tensor ToTensor(Sinogram sinogram) => Tensors.From(sinogram.Values, sinogram.Views, sinogram.Cells);
}
