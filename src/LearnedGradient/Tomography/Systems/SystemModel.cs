namespace LearnedGradient;

/// <summary>
/// All that a method needs to know of a scan: its operators, and how it can be cut into blocks. Data are always a stack
/// <c>[detector row, view, cell]</c>, and images a stack <c>[slice, row, column]</c>. In a <see cref="SliceSystem"/> each row is
/// the scan of one slice. In a <see cref="VolumeSystem"/> the rows see the slices together.
/// </summary>
/// <param name="Slice">The scan of one slice; for a volume, the one that is most like it.</param>
internal abstract record SystemModel(Acquisition Slice)
{
    public ReconstructionSettings Settings { get; init; } = new();

    /// <summary>
    /// The measured rows from which all that must hold for a whole scan is read, such as its noise. Null where each slice is
    /// judged by itself.
    /// </summary>
    public Tensor? Sample { get; init; }

    /// <summary>Set if each slice has a scan of its own, and yet they are neighbours in one object.</summary>
    public Neighbourhood? Neighbours { get; init; }

    /// <summary>The data of one problem: a sinogram, or all the rows.</summary>
    public abstract Space Data { get; }

    public abstract Space Images { get; }

    /// <summary>Whether the views circle about the axis, so that <see cref="Fbp"/> applies.</summary>
    public virtual bool HasFbp => true;

    /// <summary>Whether FBP of some of the views shows a slice as the 2-D scan of those views would.</summary>
    public virtual bool SeesAllOfSlice => true;

    /// <summary>How far the grid's middle lies from the axis.</summary>
    public virtual double Eccentricity => 0;

    /// <summary>The norm of a column of A, which is the factor by which Aᵀ brings white noise to a pixel.</summary>
    public virtual double ColumnNorm
    {
        get
        {
            // A pixel meets about one ray for each view and cell that it spans, and the mean square of a linear weight is 2/3.
            double pixel = Slice.Geometry.Image.PixelSize;
            return pixel * Math.Sqrt(2.0 / 3 * ViewsPerPixel * pixel / Slice.Geometry.SpacingAtAxis);
        }
    }

    /// <summary>The number of views that see a pixel.</summary>
    public virtual int ViewsPerPixel => Slice.Geometry.Angles.Count;

    /// <summary>The ray transform A.</summary>
    public abstract LinearOperator Projection();

    /// <summary>Filtered back-projection. The window is a function of the frequency as a fraction of Nyquist's.</summary>
    /// <exception cref="ArgumentException">There is none for these views.</exception>
    public abstract LinearOperator Fbp(Func<double, double> window);

    /// <summary><see cref="Fbp"/> where there is one, and otherwise something like it.</summary>
    public virtual LinearOperator RoughInverse(Func<double, double> window) => Fbp(window);

    /// <summary>Zeroes what lies outside the detector's field.</summary>
    public abstract Tensor WithinField(Tensor images);

    /// <summary>Why a model cannot be used, or null if it can.</summary>
    public virtual string? Refusal(ModelCard card) => null;

    /// <summary>The problem as a model's scheme expects it.</summary>
    public abstract InverseProblem Pose(ModelCard card);

    /// <summary>The same system with its <see cref="Sample"/>, if it needs one.</summary>
    public virtual SystemModel Sampled(Func<int[], Tensor> readRows) => this;

    /// <summary>A measure of each row as <c>[row, ...]</c>; or for a volume, its mean over the sample.</summary>
    public Tensor Measure(Tensor data, Func<Tensor, Tensor> ofRows) =>
        Sample is null ? ofRows(data) : ofRows(Sample).mean([0], keepdim: true);

    /// <summary>The system as the methods solve it, before any flaw is dealt with.</summary>
    public virtual SystemModel AsSolved() => this;

    /// <summary>A way to continue line integrals beyond the sides of a detector that is too narrow.</summary>
    public abstract ITruncationCorrection CorrectTruncation(Tensor lineIntegrals);

    /// <summary>The same scan on other cells of the detector's lattice, with the measured ones noted.</summary>
    public virtual SystemModel Widened(int before, int after)
    {
        Detector own = Slice.Geometry.Detector;
        SystemModel wider = WithDetector(new Detector(before + own.Count + after, own.Spacing, before + own.Center));
        return wider with { Slice = wider.Slice with { MeasuredCells = Extent.Of(before, own.Count) } };
    }

    /// <summary>The same scan with another number of cells, or with the axis on another.</summary>
    public virtual SystemModel WithDetector(Detector detector) => With(Slice.Geometry.With(detector: detector));

    public virtual SystemModel WithGrid(ImageGrid grid) => With(Slice.Geometry.With(image: grid));

    public virtual SystemModel WithViews(int[] views) => With(Slice.Geometry.WithViews(views));

    /// <summary>Blocks that deliver some slices, each once and in order, within so many bytes on each of so many ranks.</summary>
    /// <exception cref="ArgumentException">A volume's single slice is too large.</exception>
    public abstract BlockPlan Plan(Extent slices, BlockCost cost, long bytes, int ranks);

    /// <summary>Whether a method will solve the slices of a stack together.</summary>
    public bool Couples(BlockCost cost) => Neighbours is not null && cost.StackOverlap > 0;

    /// <summary>The block that delivers some slices, whatever its size.</summary>
    public abstract Block BlockOf(Extent slices, BlockCost cost);

    /// <summary>The first detector row that the slices from one on may need, along with the sample.</summary>
    public virtual int FirstRowFor(int slice) => 0;

    /// <summary>The slices that a stack of so many rows gives.</summary>
    public abstract int SlicesOf(int rows);

    /// <summary>The problem of one block, and the slice of the whole with which its images begin.</summary>
    public abstract (SystemModel System, int FirstSlice) Part(Block block, BlockCost cost);

    /// <summary>The detector row that sees a slice best, and what images predict for it as <c>[1, view, cell]</c>.</summary>
    public abstract (int Row, Tensor Predicted) ProjectOntoRow(Tensor images, int slice, int[] views);

    private SystemModel With(ScanGeometry geometry) => this with { Slice = Slice with { Geometry = geometry } };
}
