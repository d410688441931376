namespace LearnedGradient.IO;

/// <summary>Settles the tilt of a stack's axis.</summary>
internal static class TiltResolver
{
    /// <summary>Sets the stack's tilt, and returns the geometry with the centre of the stack's middle.</summary>
    public static ScanGeometry Resolve(CorrectedStack stack, int sample, ScanGeometry geometry, bool fit, CorrectionContext scan)
    {
        (int slices, Detector detector) = (scan.Shape.Slices, geometry.Detector);
        bool isCenterStated = scan.Sources.Center is not null && !scan.Options.FindsCenter;
        AxisTilt? tilt = fit ? AxisTilt.Fit(slices, Probe, geometry) : null;
        if (scan.Options.RollDegrees?.Value is { } degrees and not 0)
        {
            if (Math.Abs(degrees) >= 80)
            {
                throw scan.Notes.Error(
                    $"A roll of {degrees} degrees lays the axis on its side.", "Transpose the projections first.");
            }
            tilt = new AxisTilt(degrees, detector.Center, slices);
        }

        if (tilt is null)
        {
            if (scan.Options.RollDegrees == Estimable.Auto)
                scan.Notes.Record("Roll", "none that the data show");
            return geometry;
        }

        // A centre from the data is that of the sample's slice.
        double center = isCenterStated
            ? detector.Center
            : detector.Center - (sample - (slices - 1) / 2.0) * double.TanPi(tilt.Degrees / 180);
        stack.Tilt = (tilt with { Center = center }).Checked(sample, Probe, geometry);
        scan.Notes.Record(
            "Roll",
            $"{tilt.Degrees:0.####} degrees, " +
            $"so the center moves by {(slices - 1) * double.TanPi(tilt.Degrees / 180):0.#} cells over the stack",
            fit ? "fitted to the data; ScanOptions.RollDegrees = 0 leaves it" : "from ScanOptions.RollDegrees");
        return geometry.With(detector: new Detector(detector.Count, detector.Spacing, center));

        // Damage to a slice that may not be asked for should not stop the others.
        Sinogram Probe(int slice)
        {
            try
            {
                return slice == sample ? scan.Sample : stack.ReadRow(slice);
            }
            catch (InvalidInputException)
            {
                return new Sinogram(new float[scan.Sample.Values.Length], scan.Sample.Cells);
            }
        }
    }
}
