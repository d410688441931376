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
internal sealed record Trial(SystemModel System, int Count, Func<int, TrialCase> Case)
{
    /// <summary>From a method's images to those that the user asked for, where the methods are given a larger problem.</summary>
    public Func<Tensor, Tensor> Restore { get; init; } = images => images;

    /// <summary>Whether the images are no larger than the paper's ellipses.</summary>
    public static bool IsSmall(SystemModel system) => system.Images.Shape is [<= 128, <= 128];

    /// <summary>Every k-th view, and the others.</summary>
    public static (int[] Shown, int[] Hidden) Split(int views, int k)
    {
        Require.InRange(k, 2, Math.Max(2, views - 1), "hold-out step");
        ILookup<bool, int> parts = Enumerable.Range(0, views).ToLookup(view => view % k == 0);
        return ([.. parts[true]], [.. parts[false]]);
    }

    /// <summary>
    /// Scores without a true image: reconstruct from every k-th view, zero the image outside the inscribed circle, project it
    /// onto the other views, and take the relative L2 difference from what was measured there. Of an object that is wider
    /// than the detector, the part outside the circle is estimated from the kept views, alike for all methods.
    /// </summary>
    public static Trial HoldingOut(SliceSystem system, int k, int count, Func<int, Tensor> sinogram)
    {
        (Acquisition acquisition, ImageGrid grid) = (system.Slice, system.Slice.Geometry.Image);
        (int[] shown, int[] hidden) = Split(acquisition.Geometry.Angles.Count, k);
        (SystemModel kept, SystemModel others) = (system.WithViews(shown), system.WithViews(hidden));
        LinearOperator predict = new DiskMask(grid, grid.InscribedRadius).Then(others.Projection());
        var allViews = new GuardedReconstructor(system, FbpReconstructor.AlgorithmFor(FbpFilter.Hann, 1));

        return new Trial(kept, count, index =>
        {
            Tensor data = sinogram(index), measured = acquisition.LineIntegrals(data.Pick(hidden, 0));
            Tensor given = data.Pick(shown, 0), unexplained = measured - Outside(acquisition.LineIntegrals(given));
            return new TrialCase(given, allViews.Reconstruct(data), image =>
                measured.norm().item<float>() is > 0 and var size
                    ? new Score(null, null, (predict.Apply(image) - unexplained).norm().item<float>() / size)
                    : Score.None);
        });

        // Otherwise the image with the brightest rim would explain a truncated scan best.
        Tensor Outside(Tensor given) => system.Settings.Ignore.HasFlag(Flaws.Truncation)
            || new ProjectionSupport(given.ToFloats(), kept.Slice.Geometry).TruncatedFraction == 0
                ? given.new_zeros(1)
                : new ExteriorEstimate(kept.Slice.Geometry, given.unsqueeze(0)).ProjectOutside(
                    Math.Min(grid.InscribedRadius, acquisition.Geometry.FieldOfView), others.Slice.Geometry.Angles)[0];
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
