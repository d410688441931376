using System.Diagnostics;

namespace LearnedGradient;

/// <summary>
/// A sinogram <c>[view, detector]</c>, the image to show beside its reconstructions, and the way to score them.
/// </summary>
internal sealed record TrialCase(Tensor Data, Tensor Reference, Func<Tensor, Score> Judge)
{
    /// <summary>Adds the measures to a score that tuning has no use for.</summary>
    public Func<Tensor, Score, Score> Complete { get; init; } = (_, score) => score;

    /// <summary>A volume is scored as one image, with its slices laid end to end.</summary>
    public static TrialCase WithTruth(Tensor data, Tensor truth)
    {
        static Tensor Flat(Tensor images) => images.flatten(0, -2);
        return truth.max().item<float>() > 0
            ? new(data, truth, image => new Score(Metrics.Psnr(Flat(image), Flat(truth)), null, null))
            {
                Complete = (image, score) => score with { Ssim = Metrics.Ssim(Flat(image), Flat(truth)) },
            }
            : new(data, truth, _ => Score.None);
    }
}

/// <summary>The stack that the cases of a trial are slices of, for a method that uses their neighbours.</summary>
/// <param name="Slices">The slice of each case, in rising order.</param>
/// <param name="Read">The data of any slices, with the views that a case has.</param>
internal sealed record TrialStack(int[] Slices, Func<Extent, Tensor> Read);

/// <summary>Sinograms on which methods are compared. A case is made when asked for, the same each time.</summary>
internal sealed record Trial(SystemModel System, int Count, Func<int, TrialCase> Case)
{
    /// <summary>From a method's images to those that the user asked for, where the methods are given a larger problem.</summary>
    public Func<Tensor, Tensor> Restore { get; init; } = images => images;

    /// <summary>Needed where the system has <see cref="SystemModel.Neighbours"/>.</summary>
    public TrialStack? Stack { get; init; }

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
        var unseen = new GuardedReconstructor(others, FbpReconstructor.AlgorithmFor(FbpFilter.RamLak, 1));

        return new Trial(kept, count, index =>
        {
            Tensor data = sinogram(index), measured = acquisition.LineIntegrals(data.Pick(hidden, 0));
            Tensor given = data.Pick(shown, 0), unexplained = measured - Outside(acquisition.LineIntegrals(given));
            return new TrialCase(given, allViews.Reconstruct(data), image =>
                measured.norm().item<float>() is > 0 and var size
                    ? new Score(null, null, (predict.Apply(image) - unexplained).norm().item<float>() / size)
                    : Score.None)
            {
                Complete = (image, score) => score == Score.None ? score : score with
                {
                    ConfirmedDetail =
                        DetailCheck.Confirmed(image, unseen.Reconstruct(data.Pick(hidden, 0)), others.Slice.Geometry),
                },
            };
        });

        // Otherwise the image with the brightest rim would explain a truncated scan best.
        Tensor Outside(Tensor given) => system.Settings.Ignore.HasFlag(Flaws.Truncation)
            || new ProjectionSupport(given.ToFloats(), kept.Slice.Geometry).TruncatedFraction == 0
                ? given.new_zeros(1)
                : new ExteriorEstimate(kept.Slice.Geometry, given.unsqueeze(0)).ProjectOutside(
                    Math.Min(grid.InscribedRadius, acquisition.Geometry.FieldOfView), others.Slice.Geometry.Angles)[0];
    }

    /// <summary>
    /// The resolution that the middle case's views support, in pixels; of a volume, in its middle slice. Null if they do not say.
    /// </summary>
    public double? Resolution()
    {
        using DisposeScope scope = NewDisposeScope();
        if (!System.SeesAllOfSlice || System.Slice.Geometry.Angles.Halves() is not var (odd, even))
            return null;

        Tensor data = Case(Count / 2).Data;
        return DetailCheck.Resolution(Fbp(odd), Fbp(even), System.Slice.Geometry);

        Tensor Fbp(int[] views) => MiddleSlices(
            new GuardedReconstructor(System.WithViews(views), FbpReconstructor.AlgorithmFor(FbpFilter.RamLak, 1))
                .Reconstruct(data.Pick(views, -2)),
            most: 1)[0];
    }

    /// <summary>Up to so many slices from the middle of a volume, or an image as a stack of one.</summary>
    public static Tensor MiddleSlices(Tensor images, int most)
    {
        Tensor stack = images.reshape(-1, images.size(-2), images.size(-1));
        long count = Math.Min(most, stack.size(0));
        return stack.narrow(0, (stack.size(0) - count) / 2, count);
    }

    /// <summary>The mean score of a method, and its median time for a case.</summary>
    public (Score Score, double Milliseconds) Run(IReconstructor method, Action<int, Tensor> done)
    {
        var scores = new List<Score>();
        var times = new List<double>();
        GuardedReconstructor? coupled = method is GuardedReconstructor { Couples: true } guarded ? guarded : null;
        while (scores.Count < Count)
        {
            using DisposeScope scope = NewDisposeScope();
            Block? slab = coupled is null ? null : SlabOf(scores.Count, coupled);
            TrialCase item = Case(scores.Count);
            Tensor data = slab is null ? item.Data : Stack!.Read(slab.Rows);
            long start = Stopwatch.GetTimestamp();
            Tensor images = slab is null ? method.Reconstruct(data) : coupled!.Reconstruct(slab, data);
            _ = images.cpu();
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds / (slab?.Slices.Count ?? 1));

            int[] places = slab is null
                ? [0]
                : [.. Stack!.Slices.Where(slab.Slices.Contains).Select(slice => slice - slab.Slices.First)];
            foreach (int place in places)
            {
                using DisposeScope each = NewDisposeScope();
                (TrialCase own, Tensor image) = (place == 0 ? item : Case(scores.Count), slab is null ? images : images[place]);
                scores.Add(own.Complete(image, own.Judge(image)));
                done(scores.Count - 1, image.cpu());
            }
        }

        return (Score.Mean(scores), times.Order().ElementAt((times.Count - 1) / 2));
    }

    /// <summary>The slab of a case, with those after it that lie within the overlap, up to a bound on the memory.</summary>
    private Block SlabOf(int index, GuardedReconstructor method)
    {
        const long MaxBytes = 2_000_000_000;
        Block slab = method.BlockOf(Extent.Of(Stack!.Slices[index], 1));
        foreach (int next in Stack.Slices.Skip(index + 1))
        {
            Block thicker = method.BlockOf(slab.Slices with { End = next + 1 });
            if (next > slab.Solved.End || thicker.Bytes > MaxBytes)
                break;
            slab = thicker;
        }

        return slab;
    }
}
