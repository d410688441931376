namespace LearnedGradient;

/// <summary>
/// The truncation correction of a volume: each row of each view fades to nothing beyond the detector's sides. Unlike an
/// <see cref="ExteriorEstimate"/>, it does not need the rows to be sinograms, and it treats neighbouring rows alike.
/// </summary>
internal sealed class EdgeExtrapolation : ITruncationCorrection
{
    // The cells added to each side, as fractions of the detector: the more, the darker its edges are beside its middle.
    private const double MinMargin = 1 / 16.0, MaxMargin = 1 / 4.0;

    // The outermost cells, whose mean is continued; as many more give its slope.
    private const int EdgeCells = 3;

    public EdgeExtrapolation(ScanGeometry geometry, Tensor sample)
    {
        // The short side of an offset detector cuts through the object on purpose.
        (int Before, int After) spared = new RayWeights(geometry).Padding;
        Tensor profile = sample.mean([0, 1]).abs();
        double darkness = maximum(profile[0], profile[-1]).ToSingle() / Math.Max(1e-30, profile.max().ToSingle());
        int cells = (int)Math.Ceiling(geometry.Detector.Count * Math.Clamp(darkness / 2, MinMargin, MaxMargin));
        Added = (spared.Before == 0 ? cells : 0, spared.After == 0 ? cells : 0);
    }

    public (int Before, int After) Added { get; }

    public Tensor Complete(Tensor lineIntegrals) => Tensors.Scoped(() => cat(
        [
            Fade(lineIntegrals.narrow(-1, 0, 2 * EdgeCells), Added.Before).flip(-1),
            lineIntegrals,
            Fade(lineIntegrals.narrow(-1, -2 * EdgeCells, 2 * EdgeCells).flip(-1), Added.After),
        ],
        -1));

    /// <summary>
    /// The cells beyond an edge, from those that lead inwards from it. A projection that falls steeply ends soon.
    /// </summary>
    private static Tensor Fade(Tensor inwards, int cells)
    {
        Tensor Mean(int first) => inwards.narrow(-1, first, EdgeCells).mean([-1], keepdim: true);
        Tensor edge = Mean(0), steepness = ((Mean(EdgeCells) - edge) / (EdgeCells * edge)).nan_to_num().clamp(0, 1);

        // The mean lies in the middle of its cells, so the first new cell is half of them and a half away.
        Tensor distance = arange(cells, ScalarType.Float32, inwards.device) + (EdgeCells + 1) / 2.0;
        Tensor fraction = (distance * (steepness + 1.0 / (cells + EdgeCells))).clamp_max(1);
        return edge * (fraction * (Math.PI / 2)).cos().square();
    }
}
