using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>From a batch of data to images. The flag says that the object has parts of both signs.</summary>
internal delegate Tensor Solver(Tensor data, bool signed);

/// <summary>What was done for one slice beyond running the method.</summary>
/// <param name="Handled">The flaws that were met.</param>
/// <param name="Acquisition">The problem that the method was given.</param>
/// <param name="Data">Its data, as a batch of one.</param>
/// <param name="Image">Its whole image, likewise.</param>
internal sealed record SliceOutcome(Flaws Handled, Acquisition Acquisition, Tensor Data, Tensor Image)
{
    /// <summary>The share of the line integrals that the method leaves unexplained even in perfect data.</summary>
    public double ModelError { get; init; } = DataFit.UsualModelError;
}

/// <summary>A reconstructor that can tell what it did.</summary>
internal interface IGuardedReconstructor : IReconstructor
{
    /// <summary>Calls <paramref name="inspect"/> for each slice in turn. Its tensors are valid during the call alone.</summary>
    Tensor Reconstruct(Tensor data, Action<SliceOutcome>? inspect);
}

/// <summary>
/// Gives a method the problem that it was made for: a positive object, within the detector and the grid. Each slice that is not
/// such is changed into one, and its image is changed back. The others reach the method untouched.
/// </summary>
internal sealed class Safeguards(Acquisition acquisition, Flaws guarded, Func<Acquisition, Solver> create)
{
    private readonly ConcurrentDictionary<Acquisition, Solver> solvers = [];

    public Tensor Reconstruct(
        Tensor data, Action<SliceOutcome>? inspect) => Reconstructors.Run(acquisition.Geometry, data, batch =>
    {
        Tensor[] slices = Items(batch);
        Plan[] plans = [.. slices.Select(slice => Examine(acquisition, slice, guarded))];
        if (plans.Any(plan => plan.Flaws != Flaws.None))
            return cat([.. slices.Zip(plans, (slice, plan) => Tensors.Scoped(() => Solve(slice, plan, inspect)))]);

        Tensor images = solvers.GetOrAdd(acquisition, create)(batch, signed: false);
        foreach ((Tensor slice, Tensor image) in slices.Zip(Items(images)))
            inspect?.Invoke(new SliceOutcome(Flaws.None, acquisition, slice, image));
        return images;
    });

    /// <summary>The problem that a method would be given for a batch of one.</summary>
    public static (Acquisition Scan, Tensor Data) Pose(Acquisition scan, Tensor slice, Flaws guarded)
    {
        Mended mended = Mend(scan, slice, Examine(scan, slice, guarded), guarded);
        return (mended.Scan, mended.IsNegative ? -mended.Data : mended.Data);
    }

    private static Tensor[] Items(Tensor batch) => batch.split([.. Enumerable.Repeat(1L, (int)batch.size(0))]);

    private static Plan Examine(Acquisition scan, Tensor slice, Flaws guarded)
    {
        ScanGeometry geometry = scan.Geometry;
        if (guarded == Flaws.None)
            return new Plan(Flaws.None, geometry.Image);

        using DisposeScope scope = NewDisposeScope();
        Tensor integrals = scan.LineIntegrals(slice).cpu().contiguous();
        var shadow = new Shadow(integrals.AsSpan(), geometry);
        if (guarded.HasFlag(Flaws.Truncation) && shadow.TruncatedShare > 0)
            return new Plan(Flaws.Truncation, geometry.Image);

        ImageGrid grid = guarded.HasFlag(Flaws.Overhang) ? WholeGrid.For(geometry, shadow) : geometry.Image;
        bool guardsSign = guarded.HasFlag(Flaws.Sign) && scan.Counts is null;
        bool isNegative = guardsSign && shadow.IsNegative;
        bool isSigned = guardsSign && (shadow.HasBothSigns || CoarseImage.HasBothSigns(geometry, integrals));
        Flaws flaws = (isNegative || isSigned ? Flaws.Sign : 0) | (grid == geometry.Image ? 0 : Flaws.Overhang);
        return new Plan(flaws, grid, isNegative, isSigned);
    }

    private static Mended Mend(Acquisition scan, Tensor data, Plan plan, Flaws guarded)
    {
        if (plan.Flaws == Flaws.Truncation)
        {
            Tensor integrals = scan.LineIntegrals(data);
            var exterior = new ExteriorEstimate(scan.Geometry, integrals);
            scan = scan with { Geometry = exterior.Completed, MeasuredCells = exterior.MeasuredCells };
            data = scan.FromLineIntegrals(exterior.Complete(integrals));

            plan = Examine(scan, data, guarded & ~Flaws.Truncation);
        }

        return new Mended(scan with { Geometry = scan.Geometry.With(image: plan.Grid) }, data, plan.IsNegative, plan.IsSigned);
    }

    private Tensor Solve(Tensor slice, Plan plan, Action<SliceOutcome>? inspect)
    {
        (Acquisition scan, Tensor data, bool isNegative, bool isSigned) = Mend(acquisition, slice, plan, guarded);
        Solver solve = solvers.GetOrAdd(scan, create);
        Tensor image = isNegative ? -solve(-data, isSigned) : solve(data, isSigned);
        inspect?.Invoke(new SliceOutcome(plan.Flaws, scan, data, image));

        image = WholeGrid.Cut(image, scan.Geometry.Image, acquisition.Geometry.Image);
        return plan.Flaws == Flaws.Truncation
            ? new DiskMask(acquisition.Geometry.Image, acquisition.Geometry.FieldOfView).Apply(image)
            : image;
    }

    private sealed record Mended(Acquisition Scan, Tensor Data, bool IsNegative, bool IsSigned);

    private sealed record Plan(Flaws Flaws, ImageGrid Grid, bool IsNegative = false, bool IsSigned = false);
}
