namespace LearnedGradient;

/// <summary>
/// Feldkamp, Davis and Kress's method, from line integrals <c>[..., detector row, view, cell]</c> to volumes in the object's own
/// unit. It weighs uneven angles, short scans and offset detectors as <see cref="FilteredBackProjection"/> does. The first and
/// last detector row stand for all beyond them, so an object that is longer than the cone keeps its values to the ends.
/// </summary>
public sealed class Fdk : LinearOperator
{
    /// <summary>
    /// Views pass through in groups of this many rays, or of as many as there are voxels, so that the copies made on the way
    /// stay small beside a large scan.
    /// </summary>
    internal const int RaysInGroup = 1 << 24;

    private readonly (Extent Views, LinearOperator Reconstruct)[] groups;

    /// <summary>Creates the operator. <paramref name="cutoff"/> is a fraction of the Nyquist frequency, up to 1.</summary>
    /// <exception cref="ArgumentException">The cut-off is out of range, or there are more than 2^30 voxels or rays.</exception>
    public Fdk(ConeBeam geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
        : this(geometry, RampFilter.Window(filter, cutoff))
    {
    }

    /// <summary><c>window</c> is a function of the frequency as a fraction of Nyquist's.</summary>
    internal Fdk(ConeBeam geometry, Func<double, double> window, int raysInGroup = RaysInGroup)
    {
        ConeLimits.RequireOnePiece(geometry);
        (Domain, Range) = (Space.ProjectionsOf(geometry), Space.VolumesOf(geometry));
        var rays = new RayWeights(geometry.Fan);
        float[] weights = rays.ToArray();
        (int views, int cells) = (geometry.Angles.Count, geometry.Detector.Count);
        int count = (int)Math.Min(views, (geometry.Rays - 1) / Math.Max(raysInGroup, geometry.Voxels) + 1);
        groups = [.. Enumerable.Range(0, count).Select(group => Group(new(group * views / count, (group + 1) * views / count)))];

        (Extent, LinearOperator) Group(Extent part)
        {
            // The ramp must run across the axis, so a rolled panel is first turned upright.
            ConeBeam measured = geometry.With(Angles.FromDegrees(geometry.Angles.Take(part.First..part.End)));
            ConeBeam upright = measured.With(detector: measured.Detector.With(rollDegrees: 0));
            var filter = new ConeFilter(upright, weights[(part.First * cells)..(part.End * cells)], rays.Padding, window);
            LinearOperator rest = filter.Then(ConeKernelOperator.Projector(filter.Padded, Discretization.PixelDriven).Adjoint);
            return (part, measured == upright ? rest : ConeKernelOperator.Resampler(measured, upright.Detector).Then(rest));
        }
    }

    /// <inheritdoc/>
    public override Space Domain { get; }

    /// <inheritdoc/>
    public override Space Range { get; }

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x)
    {
        Tensor volume = Share(0);
        for (int group = 1; group < groups.Length; group++)
        {
            using DisposeScope scope = NewDisposeScope();
            volume.add_(Share(group));
        }

        return volume;

        Tensor Share(int group) =>
            groups[group].Reconstruct.Apply(x.narrow(-2, groups[group].Views.First, groups[group].Views.Count));
    }

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) =>
        cat([.. groups.Select(group => group.Reconstruct.Adjoint.Apply(y))], -2);
}
