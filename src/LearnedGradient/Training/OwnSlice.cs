namespace LearnedGradient;

/// <summary>A sinogram to learn from.</summary>
internal sealed class OwnSlice(Acquisition scan, Tensor integrals) : OwnPart(integrals, new(0, scan.Geometry.Angles.Count))
{
    public override long Unknowns => (long)scan.Geometry.Image.Rows * scan.Geometry.Image.Columns;

    /// <summary>From a batch of one. The guarded flaws are mended first, as they are in a reconstruction.</summary>
    public static OwnSlice Of(Acquisition acquisition, Func<Tensor> read, Flaws guarded)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor measured = read();
        var guard = new Safeguard(new SliceSystem(acquisition), measured, guarded);
        return new(guard.Posed.Slice with { Counts = null }, guard.Posed.Slice.LineIntegrals(guard.Complete(measured)));
    }

    public override Example Pose(ModelCard card, int[] shown, int[] hidden, Random? random)
    {
        double degrees = random is null ? 0 : RandomRotation(scan.Geometry, random);
        ScanGeometry turned = scan.Geometry.With(Angles.FromDegrees(scan.Geometry.Angles.Select(angle => angle + degrees)));
        return new Example(card.Pose(scan with { Geometry = turned.WithViews(shown) }), Read(shown))
        {
            HeldOutError = ErrorOf(scan, new RayTransform(turned.WithViews(hidden), ProjectorKind.Automatic), Read(hidden)),
        };
    }

    /// <summary>Turning the object makes a few slices go further. It must stay within the grid.</summary>
    private static double RandomRotation(ScanGeometry geometry, Random random) =>
        geometry.Image is var grid && grid.Rows != grid.Columns ? 180 * random.Next(2)
        : geometry.FieldOfView > 0.55 * grid.Rows * grid.PixelSize ? 90 * random.Next(4)
        : random.Uniform(0, 360);
}
