namespace LearnedGradient;

/// <summary>
/// Metal-artifact reduction by inpainting with a prior image. The rays that meet metal are dropped. What the prior does not
/// explain is bridged across their trace, and the projections of the prior and of the metal are added back. So the measured
/// values of those rays have no weight in any method, and the metal stays in the image.
/// </summary>
/// <param name="Region">One in and just around the metal, and zero elsewhere.</param>
/// <param name="Body">The object without its metal, and with its streaks flattened.</param>
/// <param name="Metal">What the metal adds to it.</param>
/// <param name="Threshold">The least image value that was taken for metal.</param>
internal sealed record MetalPrior(Tensor Region, Tensor Body, Tensor Metal, double Threshold) : IDisposable
{
    // Against the object's usual value: bone in tissue reaches 3, and titanium in tissue or steel in plastic is beyond 6. Starved
    // rays understate their metal, but are evidence of their own.
    private const double MinContrast = 6, StarvingContrast = 3;

    // The noise of a starved scan runs in streaks, whose peaks lie far beyond the five sigmas of normal noise.
    private const double Sigmas = 12;

    // The darkest rays are those within this fraction of the highest line integral. Once the metal found meets nearly all of
    // them, lighter parts starve nothing and are left alone.
    private const double Darkest = 0.8, NearlyAll = 0.95;

    // Metal is drawn at no more than this. Its true value is unknown, and would only bring the streaks of few views back.
    private const double MaxContrast = 8;

    // The streaks of a piece of metal stay below this fraction of its value. Lighter pieces show once it is bridged.
    private const double StreakFraction = 1 / 3.0;
    private const int Passes = 3;

    // An object that loses more than this fraction of its mass with the metal is the metal, and has nothing to bridge from.
    private const double MaxMetalFraction = 0.9;

    // In the prior, values within this fraction of the object's usual value, from it or from zero, are taken for streaks.
    private const double Flattened = 0.3;

    // Straight bridges cut off the dense parts that cross the trace. So many rounds on the prior restore them.
    private const int Refinements = 3;

    public long Bytes => 3 * Body.NumberOfElements * sizeof(float);

    /// <summary>Null if there is no metal, or little else. The result belongs to no dispose scope.</summary>
    /// <param name="system">The scan, on a grid that covers its field.</param>
    /// <param name="data">Its line integrals <c>[row, view, cell]</c>.</param>
    /// <param name="threshold">The least image value that is metal; or null to find it.</param>
    /// <param name="mustStarve">Whether it counts only if most of the darkest rays meet it.</param>
    public static MetalPrior? Find(SystemModel system, Tensor data, double? threshold, bool mustStarve)
    {
        using IDisposable inference = no_grad();
        using DisposeScope scope = NewDisposeScope();
        (LinearOperator fbp, LinearOperator project) = (system.Fbp(RampFilter.Window(FbpFilter.Hann, 1)), system.Projection());
        Tensor first = system.WithinField(fbp.Apply(data)), image = first, mask = zeros_like(first);
        Tensor darkest = data >= Darkest * data.max();
        double level = Levelling.UsualValue(image), least = double.NaN, explained = 0;
        for (int pass = 0; pass < Passes && level > 0 && !(mustStarve && explained > NearlyAll); pass++)
        {
            double peak = image.max().item<float>();
            double lowest =
                threshold ?? Math.Max((mustStarve ? StarvingContrast : MinContrast) * level, level + Sigmas * Noise(image));
            if (peak <= lowest)
                break;

            least = Math.Max(lowest, StreakFraction * peak);
            using Tensor trace = project.Apply(Dilated(mask.masked_fill_(image > least, 1)));
            explained = (trace[darkest] > 0).@float().mean().item<float>();
            image = Tensors.Scoped(() => system.WithinField(fbp.Apply(Bridged(data, trace))));
            level = Levelling.UsualValue(image);
        }

        if (double.IsNaN(least) || (mustStarve && explained < 0.5)
            || !(image.sum().item<float>() > (1 - MaxMetalFraction) * first.sum().item<float>()))
            return null;

        Tensor body = Flatten(image, level), whole = project.Apply(Dilated(mask));
        for (int round = 0; round < Refinements; round++)
        {
            using Tensor earlier = body;
            body = Tensors.Scoped(
                () => Flatten(system.WithinField(fbp.Apply(Inpainted(data, whole, project.Apply(earlier)))), level));
        }

        Tensor metal = Smoothed((first.clamp_max(Math.Max(MaxContrast * level, threshold ?? 0)) - body).relu_() * mask);
        return new(Dilated(mask).DetachFromDisposeScope(), body.DetachFromDisposeScope(), metal.DetachFromDisposeScope(), least);
    }

    /// <summary>Corrects one row in place, and returns the number of rays that it replaced.</summary>
    /// <param name="row">Line integrals.</param>
    /// <param name="project">From an image on the prior's grid to that row.</param>
    public int Inpaint(Sinogram row, Func<Tensor, Tensor> project)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor trace = project(Region);
        int count = (int)(trace > 0).sum().item<long>();
        if (count > 0)
        {
            Tensor measured = Tensors.From(row.Values, trace.shape);
            Tensor filled = Inpainted(measured, trace, project(Body)) + project(Metal);
            where(trace > 0, filled, measured).AsSpan().CopyTo(row.Values);
        }

        return count;
    }

    public void Dispose() => Array.ForEach([Region, Body, Metal], image => image.Dispose());

    /// <summary>From the median step between pixels two apart, which is 0.95 sigmas.</summary>
    private static double Noise(Tensor image) => (image - image.roll(2, -1)).abs()[image != 0].median().item<float>() / 0.95;

    private static Tensor Flatten(Tensor image, double level) =>
        image.masked_fill(image < Flattened * level, 0).masked_fill_((image - level).abs() < Flattened * level, level);

    private static Tensor Inpainted(Tensor data, Tensor trace, Tensor prior) => Bridged(data - prior, trace) + prior;

    /// <summary>With straight lines across the trace, along each view.</summary>
    private static Tensor Bridged(Tensor data, Tensor trace)
    {
        Tensor bridged = data.masked_fill(trace > 0, float.NaN);
        foreach (Tensor row in bridged.unbind())
        {
            var sinogram = new Sinogram(row.ToFloats(), (int)row.size(-1));
            Gaps.Fill(sinogram);
            sinogram.Values.CopyTo(row.AsSpan());
        }

        return bridged;
    }

    /// <summary>By a voxel, since rays that only graze the metal are hardened and blurred too.</summary>
    private static Tensor Dilated(Tensor mask) => nn.functional.max_pool3d(mask.unsqueeze(0), [3, 3, 3], [1, 1, 1], [1, 1, 1])[0];

    /// <summary>A sharp edge would alias in few views. The blur stays within the dilated mask.</summary>
    private static Tensor Smoothed(Tensor image) => GaussianBlur.Blur(image, 0.6);
}
