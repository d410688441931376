namespace LearnedGradient;

/// <summary>
/// Gives a method the cone scan that it was made for: a positive object within the detector and the grid. The shadow of a wider
/// one is continued beyond the panel's sides, the grid is grown around it, and the wanted voxels are cut from the result.
/// </summary>
internal sealed class ConeSafeguard
{
    // The cells added to each side, as shares of the panel: the more, the darker its edges are beside its middle.
    private const double LeastMargin = 1 / 16.0, MostMargin = 1 / 4.0;

    // The outermost cells, whose mean is continued; as many more give its slope.
    private const int EdgeCells = 3;

    private readonly ConeBeam wanted;
    private readonly (int Before, int After) margins;
    private readonly bool isNegative;

    /// <param name="geometry">The scan as it was measured.</param>
    /// <param name="sample">Its <see cref="ConeSample"/>.</param>
    /// <param name="guarded">Of sign, truncation and overhang, those to look for.</param>
    /// <param name="fitsData">Whether the method needs the whole object within its grid, as FDK does not.</param>
    public ConeSafeguard(ConeBeam geometry, Tensor sample, Flaws guarded, bool fitsData)
    {
        using DisposeScope scope = NewDisposeScope();
        (wanted, Geometry) = (geometry, geometry);
        FlatPanel panel = geometry.Detector;
        Shadow[] shadows = Shadows(sample);
        if (fitsData && guarded.HasFlag(Flaws.Sign))
        {
            isNegative = shadows.Count(shadow => shadow.IsNegative) > shadows.Length / 2;
            HasBothSigns = shadows.Count(shadow => shadow.HasBothSigns) > shadows.Length / 6;
            Handled = isNegative ? Flaws.Sign : Flaws.None;
        }

        if (guarded.HasFlag(Flaws.Truncation) && shadows.Count(shadow => shadow.TruncatedShare > 0) > shadows.Length / 6)
        {
            // The short side of an offset detector cuts through the object on purpose.
            (int Before, int After) spared = new RayWeights(geometry.Fan).Padding;
            Tensor profile = sample.mean([0, 1]).abs();
            double darkness = maximum(profile[0], profile[-1]).ToSingle() / Math.Max(1e-30, profile.max().ToSingle());
            int cells = (int)Math.Ceiling(panel.Count * Math.Clamp(darkness / 2, LeastMargin, MostMargin));
            margins = (spared.Before == 0 ? cells : 0, spared.After == 0 ? cells : 0);
            Geometry = geometry.With(detector: panel.Part(new(0, panel.Rows), new(-margins.Before, panel.Count + margins.After)));
            Handled |= Flaws.Truncation;
        }

        if (!fitsData || !(guarded.HasFlag(Flaws.Overhang) || Handled.HasFlag(Flaws.Truncation)))
            return;

        ImageGrid grid = Shadows(Complete(sample)).Select(shadow => WholeGrid.For(Geometry.Fan, shadow))
            .MaxBy(whole => whole.Radius)!;
        Handled |= grid == geometry.Volume.Slice ? Flaws.None : Flaws.Overhang;
        Geometry = Geometry.With(volume: geometry.Volume.WithSlice(grid));
    }

    /// <summary>The scan that the method is given. It has the same slices and detector rows.</summary>
    public ConeBeam Geometry { get; }

    /// <summary>The central fan of the scan as it was measured.</summary>
    public FanBeam MeasuredFan => wanted.Fan;

    /// <summary>Where the real panel's cells lie in a row of <see cref="Geometry"/>.</summary>
    public Extent MeasuredCells => new(margins.Before, margins.Before + wanted.Detector.Count);

    /// <summary>Whether the object has parts of both signs.</summary>
    public bool HasBothSigns { get; }

    /// <summary>The flaws that were met.</summary>
    public Flaws Handled { get; }

    /// <summary>From measured rows to those of <see cref="Geometry"/>, in which each edge fades to nothing.</summary>
    public Tensor Complete(Tensor rows) => margins == (0, 0) ? Signed(rows) : Tensors.Scoped(() => Signed(cat(
        [
            Fade(rows.narrow(-1, 0, 2 * EdgeCells), margins.Before).flip(-1),
            rows,
            Fade(rows.narrow(-1, -2 * EdgeCells, 2 * EdgeCells).flip(-1), margins.After),
        ],
        -1)));

    /// <summary>From the scan's values to the method's, and back.</summary>
    public Tensor Signed(Tensor values) => isNegative ? -values : values;

    /// <summary>The measured cells of rows of <see cref="Geometry"/>.</summary>
    public Tensor Measured(Tensor rows) => rows.narrow(-1, MeasuredCells.First, MeasuredCells.Count);

    /// <summary>The wanted part of some slices. What lies outside the field of a detector that is too narrow is zeroed.</summary>
    public Tensor Cut(Tensor slices) => Tensors.Scoped(() =>
    {
        Tensor part = Signed(WholeGrid.Cut(slices, Geometry.Volume.Slice, wanted.Volume.Slice));
        return Handled.HasFlag(Flaws.Truncation) ? new DiskMask(wanted.Volume.Slice, wanted.Fan.FieldOfView).Apply(part) : part;
    });

    /// <summary>The cells beyond an edge, from those that lead inwards from it. A shadow that falls steeply ends soon.</summary>
    private static Tensor Fade(Tensor inwards, int cells)
    {
        Tensor Mean(int first) => inwards.narrow(-1, first, EdgeCells).mean([-1], keepdim: true);
        Tensor edge = Mean(0), steepness = ((Mean(EdgeCells) - edge) / (EdgeCells * edge)).nan_to_num().clamp(0, 1);

        // The mean lies in the middle of its cells, so the first new cell is half of them and a half away.
        Tensor distance = arange(cells, ScalarType.Float32, inwards.device) + (EdgeCells + 1) / 2.0;
        Tensor share = (distance * (steepness + 1.0 / (cells + EdgeCells))).clamp_max(1);
        return edge * (share * (Math.PI / 2)).cos().square();
    }

    private Shadow[] Shadows(Tensor rows) => [.. rows.unbind().Select(row => new Shadow(row.ToFloats(), Geometry.Fan))];
}
