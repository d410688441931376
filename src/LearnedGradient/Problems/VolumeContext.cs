namespace LearnedGradient;

/// <summary>
/// Marks a <see cref="ProblemLevel"/> whose images are the slices of one volume. Every level has all the slices and all the
/// detector rows: only the other two axes are coarser.
/// </summary>
/// <param name="Sample">A few rows of the measured data. Slabs of one volume share it, so that they are treated alike.</param>
/// <param name="NoiseFactor">The noise that matters in the volume, over the noise that a single row seems to have.</param>
/// <param name="SlicesPerPixel">The level's pixel size over its slice spacing.</param>
/// <param name="Wanted">The slices that will be kept. The others only explain the data.</param>
internal sealed record VolumeContext(Tensor Sample, double NoiseFactor, double SlicesPerPixel, Extent Wanted)
{
    /// <summary>The level's preconditioner for some of the slices alone, where it is FDK.</summary>
    public Func<Extent, LinearOperator>? InverseOn { get; init; }
}
