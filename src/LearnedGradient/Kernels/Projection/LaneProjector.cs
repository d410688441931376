namespace LearnedGradient.Kernels;

/// <summary>
/// Projects a batch of slices, filling the vector lanes with the mix of slices and symmetries that costs least; or, where there
/// are too few of both, with neighbouring rays or pixels.
/// </summary>
internal sealed unsafe class LaneProjector
{
    // The time of a lone slice's vector of samples, there and back, over that of one sample in a narrow vector.
    private const double LoneRayCost = 6, LonePixelCost = 3.4;

    private static readonly int[] Widths = [1, 4, 8, 16];

    private readonly ScanGeometry geometry;
    private readonly int widest;
    private readonly double loneCost;
    private readonly ISliceProjector? lone;
    private readonly (ViewBundles Bundles, Lazy<Sweep[]> Sweeps)[] groupings;

    public LaneProjector(ScanGeometry geometry, bool isRayDriven, int widest)
    {
        Func<ScanGeometry, ViewBundles, Sweep[]> sweeps = isRayDriven ? JosephSweep.For : PixelSweep.For;
        lone = widest == 16 ? Lone<Float16>() : widest == 8 ? Lone<Float8>() : null;
        loneCost = geometry.Angles.Count * (isRayDriven ? LoneRayCost : LonePixelCost) / widest + 1;
        this.geometry = geometry;
        this.widest = widest;
        groupings =
            [.. ViewBundles.Candidates(geometry).Select(views => (views, new Lazy<Sweep[]>(() => sweeps(geometry, views))))];

        LoneProjector<T>? Lone<T>()
            where T : unmanaged, ISimd<T> => LoneProjector<T>.Suits(geometry) ? new(geometry, isRayDriven) : null;
    }

    private int Pixels => geometry.Image.Rows * geometry.Image.Columns;

    private int Rays => geometry.Angles.Count * geometry.Detector.Count;

    public void Project(ReadOnlySpan<float> images, Span<float> sinograms) => Run(images, sinograms, forward: true);

    public void BackProject(ReadOnlySpan<float> sinograms, Span<float> images) => Run(images, sinograms, forward: false);

    private void Run(ReadOnlySpan<float> images, ReadOnlySpan<float> sinograms, bool forward)
    {
        int count = images.Length / Pixels;
        ArgumentOutOfRangeException.ThrowIfNotEqual(sinograms.Length, (long)count * Rays);
        fixed (float* firstImage = images, firstSinogram = sinograms)
        {
            for (int done = 0; done < count;)
            {
                Plan plan = Cheapest(count - done);
                float* image = firstImage + (nint)done * Pixels, sinogram = firstSinogram + (nint)done * Rays;
                switch (plan.Width)
                {
                    case Plan.Lone when forward: lone!.Project(image, sinogram); break;
                    case Plan.Lone: lone!.BackProject(sinogram, image); break;
                    case 1: Run<Float1>(plan, image, sinogram, forward); break;
                    case 4: Run<Float4>(plan, image, sinogram, forward); break;
                    case 8: Run<Float8>(plan, image, sinogram, forward); break;
                    default: Run<Float16>(plan, image, sinogram, forward); break;
                }

                done += plan.Slices;
            }
        }
    }

    private void Run<T>(Plan plan, float* images, float* sinograms, bool forward)
        where T : unmanaged, ISimd<T>
    {
        (ViewBundles bundles, Lazy<Sweep[]> sweeps) = groupings[plan.Grouping];
        var pass = new LanePass<T>(geometry, bundles, sweeps.Value, plan.Slices);
        if (forward)
            pass.Project(images, sinograms);
        else
            pass.BackProject(sinograms, images);
    }

    private Plan Cheapest(int waiting)
    {
        var best = new Plan(Grouping: 0, Plan.Lone, Slices: 1);
        double least = lone is null ? double.MaxValue : loneCost;
        foreach (int width in Widths)
        {
            for (int grouping = 0; grouping < groupings.Length && width <= widest; grouping++)
            {
                // Per pixel: a bundle costs about one sample, slightly more in a wide vector, and so does packing a lane.
                ViewBundles bundles = groupings[grouping].Bundles;
                int slices = Math.Min(waiting, width / bundles.Symmetries.Length);
                double cost = (bundles.Count * (1 + width / 32.0) + slices * bundles.Symmetries.Length) / slices;
                if (cost < least)
                    (best, least) = (new Plan(grouping, width, slices), cost);
            }
        }

        return best;
    }

    private readonly record struct Plan(int Grouping, int Width, int Slices)
    {
        /// <summary>The width that stands for the kernels of a lone slice.</summary>
        public const int Lone = 0;
    }
}
