using System.Diagnostics;

namespace LearnedGradient;

/// <summary>
/// A sinogram <c>[view, detector]</c>, the image to show beside its reconstructions, and the way to score them.
/// </summary>
internal sealed record TrialCase(Tensor Data, Tensor Reference, Func<Tensor, Score> Judge)
{
    public static TrialCase WithTruth(Tensor data, Tensor truth) =>
        new(data, truth, image => truth.max().item<float>() > 0
            ? new Score(Metrics.Psnr(image, truth), Metrics.Ssim(image, truth), null)
            : Score.None);
}

/// <summary>Sinograms on which methods are compared. A case is made when asked for, the same each time.</summary>
internal sealed record Trial(Acquisition Acquisition, int Count, Func<int, TrialCase> Case)
{
    /// <summary>What every method is told.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    /// <summary>
    /// What the methods are to solve, if the case is a cone scan. <see cref="Acquisition"/> is then its central fan.
    /// </summary>
    public ConeSafeguard? Cone { get; init; }

    public IReconstructor Fbp(FbpFilter filter, double cutoff) => Cone is null
        ? new FbpReconstructor(Acquisition, filter, cutoff) { Settings = Settings }
        : new FdkReconstructor(Cone.Geometry, filter, cutoff);

    public IReconstructor Tv(TvOptions options) => Cone is null
        ? new TvReconstructor(Acquisition, options) { Settings = Settings }
        : new ConeTvReconstructor(Cone.Geometry, options);

    public double SuggestTvWeight(Tensor data) =>
        Cone is null ? TvReconstructor.SuggestWeight(Acquisition, data) : ConeTvReconstructor.SuggestWeight(Cone.Geometry, data);

    /// <summary>Whether the images are no larger than the paper's ellipses.</summary>
    public static bool IsSmall(Acquisition acquisition) => acquisition.Geometry.Image is { Rows: <= 128, Columns: <= 128 };

    /// <summary>
    /// Scores without a true image: reconstruct from every k-th view, zero the image outside the inscribed circle, project it
    /// onto the other views, and take the relative L2 difference from what was measured there. Of an object that is wider
    /// than the detector, the part outside the circle is estimated from the kept views, alike for all methods.
    /// </summary>
    public static Trial HoldingOut(
        Acquisition acquisition, int k, int count, Func<int, Tensor> sinogram, ReconstructionSettings settings)
    {
        ScanGeometry geometry = acquisition.Geometry;
        Require.InRange(k, 2, Math.Max(2, geometry.Angles.Count - 1), "hold-out step");
        ILookup<bool, long> views =
            Enumerable.Range(0, geometry.Angles.Count).ToLookup(view => view % k == 0, view => (long)view);
        ImageGrid grid = geometry.Image;
        double circle = grid.InscribedRadius;
        LinearOperator predict = new DiskMask(grid, circle).Then(new RayTransform(Subset(kept: false), settings.Projector));
        var allViews = new FbpReconstructor(acquisition, FbpFilter.Hann) { Settings = settings };

        return new Trial(acquisition with { Geometry = Subset(kept: true) }, count, index =>
        {
            Tensor data = sinogram(index), measured = acquisition.LineIntegrals(Select(kept: false));
            Tensor kept = Select(kept: true), unexplained = measured - Outside(acquisition.LineIntegrals(kept));
            return new TrialCase(kept, allViews.Reconstruct(data), image =>
                measured.norm().item<float>() is > 0 and var size
                    ? new Score(null, null, (predict.Apply(image) - unexplained).norm().item<float>() / size)
                    : Score.None);

            Tensor Select(bool kept) => data.index_select(0, tensor(views[kept].ToArray(), device: data.device));
        });

        // Otherwise the image with the brightest rim would explain a truncated scan best.
        Tensor Outside(Tensor kept) =>
            settings.Ignore.HasFlag(Flaws.Truncation) || new Shadow(kept.ToFloats(), Subset(true)).TruncatedShare == 0
                ? kept.new_zeros(1)
                : new ExteriorEstimate(Subset(kept: true), kept.unsqueeze(0))
                    .ProjectOutside(Math.Min(circle, geometry.FieldOfView), Subset(kept: false).Angles)[0];

        ScanGeometry Subset(bool kept) =>
            geometry.With(Angles.FromDegrees(views[kept].Select(view => geometry.Angles[(int)view])));
    }

    /// <summary>The mean score and the median time of a method, one slice at a time.</summary>
    public (Score Score, double Milliseconds) Run(IReconstructor method, Action<int, Tensor> done)
    {
        var scores = new List<Score>();
        var times = new List<double>();
        for (int index = 0; index < Count; index++)
        {
            using DisposeScope scope = NewDisposeScope();
            TrialCase item = Case(index);
            long start = Stopwatch.GetTimestamp();
            Tensor image = method.Reconstruct(item.Data), onHost = image.cpu();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
            scores.Add(item.Judge(image));
            done(index, onHost);
        }

        return (Score.Mean(scores), times.Order().ElementAt((times.Count - 1) / 2));
    }
}
