namespace LearnedGradient.Kernels;

/// <summary>The ray transform of a fan: dense parallel views, from which each ray is interpolated.</summary>
internal sealed unsafe class FanProjector<T> : ISliceProjector
    where T : unmanaged, ISimd<T>
{
    private readonly ParallelViews dense;
    private readonly FanRebinning rebinning;
    private readonly Gridding<T> gridding;

    public FanProjector(FanBeam fan, Footprint footprint)
    {
        dense = FanRebinning.DenseViews(fan, footprint);
        rebinning = new FanRebinning(fan, [.. Enumerable.Range(0, fan.Detector.Count)], dense, wholeCircle: false);
        gridding = new Gridding<T>(dense, footprint);
    }

    public void Project(float* image, float* sinogram)
    {
        using var scratch = new Scratch();
        float* views = scratch.Take(dense.Floats);
        gridding.Project(image, views);
        rebinning.Gather(views, sinogram);
    }

    public void BackProject(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* views = scratch.Take(dense.Floats);
        rebinning.Spread(sinogram, views);
        gridding.BackProject(views, image);
    }
}
