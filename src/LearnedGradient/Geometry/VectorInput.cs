namespace LearnedGradient;

/// <summary>Turns a user's vectors into a geometry, or names the view that is at fault.</summary>
internal static class VectorInput
{
    public const int NumbersInView = 12;

    // The range of lengths that Require.Positive allows.
    private const double MinLength = 1e-12, MaxLength = 1e12;

    // The sine of the angle below which two directions count as one: about half a degree.
    private const double MinSine = 0.01;

    /// <summary>Each view takes its kind of beam and detector from <paramref name="kind"/>.</summary>
    public static VectorGeometry Build(
        IEnumerable<IReadOnlyList<double>> vectors, ViewVectors kind, int rows, int columns, VolumeGrid? volume)
    {
        Require.InRange(rows, 1, VolumeLimits.DetectorRows, "number of detector rows");
        Require.InRange(columns, 1, Limits.DetectorCells, "number of detector columns");
        ViewVectors[] views = [.. vectors.Take(Limits.Views + 1).Select((numbers, index) => Read(numbers, index, kind))];
        Require.InRange(views.Length, 1, Limits.Views, "number of views");
        Limits.RequireSinogram(views.Length, columns);
        double[] azimuths = Angles.Unwrapped(views.Select(Azimuth));
        return Checked(new VectorGeometry(
            [.. views.Zip(azimuths, (view, azimuth) => view with { AzimuthDegrees = azimuth })],
            PixelLattice.Centered(rows, columns),
            volume));
    }

    /// <summary>The geometry itself, if all its views can be projected.</summary>
    public static VectorGeometry Checked(VectorGeometry geometry)
    {
        foreach ((int index, ViewVectors view) in geometry.Views.Index())
        {
            if (!view.IsParallel && geometry.Volume.Contains(view.Source))
            {
                throw Fault(
                    index,
                    $"its source, at ({view.Source.X:G4}, {view.Source.Y:G4}, {view.Source.Z:G4}), lies inside the volume",
                    "Give all lengths in one unit, or use a smaller volume. " +
                    "If it is a direction, say that the rays are parallel.");
            }
        }

        _ = UprightPanels.For(geometry);
        return geometry;
    }

    public static ArgumentException Fault(int view, string cause, string remedy) =>
        new($"View {view} cannot be used: {cause}. {remedy}");

    private static ViewVectors Read(IReadOnlyList<double> numbers, int index, ViewVectors kind)
    {
        const string Order = "Give the source, the detector's middle, its column step and its row step, each as x, y and z.";
        if (numbers.Count != NumbersInView)
            throw Fault(index, $"it has {numbers.Count} numbers in place of {NumbersInView}", Order);
        if (numbers.Any(number => !(Math.Abs(number) <= MaxLength)))
            throw Fault(index, "one of its numbers is not finite, or is above 1e12", "Check the program that made them.");

        Vector3D At(int first) => new(numbers[first], numbers[first + 1], numbers[first + 2]);
        ViewVectors view = kind with { Source = At(0), Origin = At(3), ColumnStep = At(6), RowStep = At(9) };
        Vector3D normal = view.ColumnStep.Unit.Cross(view.RowStep.Unit);
        string? cause =
            Math.Min(view.ColumnStep.Length, view.RowStep.Length) < MinLength ? "a step between its detector pixels is zero"
            : normal.Length < MinSine ? "its detector's rows and columns run the same way"
            : view.CentralRay.Length < MinLength
                ? view.IsParallel ? "its rays have no direction" : "its source is on its detector"
            : Math.Abs(normal.Unit.Dot(view.CentralRay.Unit)) < MinSine ? "its rays run along its detector"
            : null;
        return cause is not null ? throw Fault(index, cause, Order)
            : view.IsParallel ? view with { Source = view.Source.Unit }
            : view;
    }

    /// <summary>The t for which the rays run along (-sin t, cos t), or for which the source lies at R (sin t, -cos t).</summary>
    private static double Azimuth(ViewVectors view) => double.RadiansToDegrees(
        view.IsParallel ? Math.Atan2(-view.Source.X, view.Source.Y) : Math.Atan2(view.Source.X, -view.Source.Y));
}
