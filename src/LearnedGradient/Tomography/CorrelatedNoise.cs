namespace LearnedGradient;

/// <summary>
/// Noise that neighbouring cells share, as behind a scintillator. The differences of neighbours show a fraction of it, yet an
/// image gets it all. Models of format 3 depend on these formulas.
/// </summary>
/// <param name="Gain"><see cref="Sigma"/> over the sigma that the differences of neighbours show.</param>
/// <param name="Sigma">The sigma of the white noise that is as strong in broad patterns.</param>
internal readonly record struct CorrelatedNoise(double Gain, double Sigma)
{
    // The air's noise at a width of two cells over that at one. White noise gives 1.18, give or take 0.1 in a small sinogram.
    private const double MinRise = 1.48;

    // Sums of so many cells hold nine tenths of the noise of a detector whose blur has a sigma of 1.2 cells.
    private const int BroadCells = 8;

    /// <summary>
    /// The cells that share one draw of the noise, which is also about the width of the detector's blur. White noise under a wide
    /// Gaussian of sigma s has a width of 2 √π s, and a gain whose square is 16 √π s⁵. Under a narrow one the two are about
    /// equal. It reads low where the object's detail is stronger than the noise.
    /// </summary>
    public double Width => Math.Min(Gain, 1.82 * Math.Pow(Gain, 0.4));

    /// <summary>For each sinogram of a batch, the part of <see cref="Sigma"/> that the differences of neighbours miss.</summary>
    public static Tensor Hidden(ScanGeometry geometry, Tensor sinograms) => tensor(
        sinograms.unbind().Select(one => Of(geometry, one)).Select(noise => noise.Sigma - noise.Sigma / noise.Gain).ToArray(),
        sinograms.dtype,
        sinograms.device);

    /// <summary>From the measured cells of one sinogram <c>[view, cell]</c>. White noise has a gain of exactly 1.</summary>
    public static CorrelatedNoise Of(ScanGeometry geometry, Tensor sinogram)
    {
        (int[] inTurn, double cellsInStep) = ScanConditions.ViewsInTurn(geometry);
        int cells = (int)sinogram.size(-1);
        float[] values = new Sinogram(sinogram.ToFloats(), cells).Select(inTurn).Values;
        double neighbours = NoiseSpectrum.OfNeighbours(values, cells), finest = InAir(1);
        if (!(neighbours > 0 && finest > 0 && InAir(2) > MinRise * finest))
            return new(1, neighbours);

        // Both read too high if anything: the first where there is little air, the second where the views disagree.
        double byAir = InAir(BroadCells) / finest;
        double byViews = NoiseSpectrum.Inconsistent(values, cells, Math.Max(BroadCells / 2, 1.2 * cellsInStep)) / neighbours;
        double gain = Math.Max(1, Math.Min(byAir, byViews));
        return new(gain, gain * neighbours);

        double InAir(int width) => NoiseSpectrum.InAir(values, cells, width);
    }
}
