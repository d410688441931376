namespace LearnedGradient;

/// <summary>
/// FBP, from line integrals <c>[..., view, detector]</c> to images in the object's own unit. Each view is weighted by the
/// angle that it stands for, so uneven angles, half circles and full circles all work; short fan scans get Parker's weights.
/// </summary>
public sealed class FilteredBackProjection : LinearOperator
{
    private readonly ScanGeometry geometry;
    private readonly float[] weights;
    private readonly LinearOperator filterAndBackProject;

    /// <summary>Creates the operator. <paramref name="cutoff"/> is a fraction of the Nyquist frequency, up to 1.</summary>
    public FilteredBackProjection(ScanGeometry geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
        : this(geometry, RampFilter.Window(filter, cutoff))
    {
    }

    internal FilteredBackProjection(ScanGeometry geometry, Func<double, double> window)
    {
        this.geometry = geometry;
        weights = RayWeights(geometry);
        filterAndBackProject = new RampFilter(geometry.Detector.Count, geometry.SpacingAtAxis, window)
            .Then(new Projector(geometry, Discretization.PixelDriven).Adjoint);
    }

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x)
    {
        x.RequireSlices(geometry.Angles.Count, geometry.Detector.Count, "sinograms");
        return filterAndBackProject.Apply(Weigh(x));
    }

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => Weigh(filterAndBackProject.Adjoint.Apply(y));

    /// <summary>For each ray: its view's angle, the cosine of its angle γ in the fan, and its share of its line.</summary>
    private static float[] RayWeights(ScanGeometry geometry)
    {
        var coverage = new AngularCoverage(geometry);
        int cells = geometry.Detector.Count;
        float[] weights = new float[geometry.Angles.Count * cells];
        for (int cell = 0; cell < cells; cell++)
        {
            double gamma = Math.Atan(geometry.Detector.Position(cell) / geometry.Magnification * geometry.Divergence);
            double cosine = Math.Cos(gamma);
            for (int view = 0; view < geometry.Angles.Count; view++)
            {
                double share = geometry is ParallelBeam ? 1
                    : coverage.HasWedge ? Parker(coverage.Positions[view], gamma, coverage.Arc)
                    : 0.5;
                weights[view * cells + cell] = (float)(coverage.Weights[view] * cosine * share);
            }
        }

        return weights;
    }

    /// <summary>
    /// Ray (β, γ) runs along the same line as (β + π - 2γ, -γ). Where both lie in the arc, smooth weights that sum to one
    /// share it out. Rays without a partner keep their full weight, so this holds for an arc of any length.
    /// </summary>
    private static double Parker(double beta, double gamma, double arc)
    {
        double overscan = arc - Math.PI;
        return Rise(beta, overscan + 2 * gamma) * Rise(arc - beta, overscan - 2 * gamma);

        static double Rise(double distance, double width) =>
            distance < width ? Math.Pow(double.SinPi(distance / width / 2), 2) : 1;
    }

    private Tensor Weigh(Tensor sinograms) =>
        sinograms * Tensors.From(weights, geometry.Angles.Count, geometry.Detector.Count).to(sinograms.device);
}
