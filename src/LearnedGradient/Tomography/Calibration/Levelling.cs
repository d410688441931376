namespace LearnedGradient;

/// <summary>
/// Finds the strength of a correction from the image that it gives. Hardening, scatter and a wrong open beam all shade a material
/// that is really even. The image is <c>FBP(p) + c FBP(change)</c>; its edges are found; and c is set so that it is level
/// everywhere else.
/// </summary>
internal static class Levelling
{
    private const int Side = 160, Rounds = 6;

    // In coarse pixels: the blur against noise, and the width over which slopes are averaged.
    private const double Blur = 1, Averaging = 4;

    // The distance in coarse pixels that is kept from edges, and the slope that makes one, as a fraction of the object's value in
    // a pixel. The later pairs serve objects whose parts are too thin, or too strongly shaded, for the first.
    private static readonly (int Clearance, double Edge)[] Strictness = [(3, 0.03), (2, 0.06), (1, 0.1)];

    /// <summary>The parameter within a range whose line integrals give the most level image, by the secant method.</summary>
    public static double? Parameter(Func<double, Sinogram> lineIntegrals, ScanGeometry geometry, double min, double max)
    {
        const int Steps = 3;
        double value = Math.Clamp(0, min, max), step = (max - min) / 20;
        for (int round = 0; round < Steps; round++)
        {
            (Sinogram here, Sinogram change) = (lineIntegrals(value), lineIntegrals(value + step));
            Spans.Subtract(change.Values, here.Values, change.Values);
            if (Coefficient(here, change, geometry, (min - value) / step, (max - value) / step) is not { } steps)
                return null;
            value += steps * step;
        }

        return value;
    }

    /// <summary>The median of the object's pixels, which a small dense part does not move.</summary>
    public static double UsualValue(Tensor image)
    {
        // An odd count, so that the samples do not all fall in the same columns.
        float[] all = image.ToFloats();
        double[] values = [.. Compute.Spread(65521, all.Length).Select(index => (double)all[index])];

        // The object is what lies above half the mean, with the densest twentieth of the pixels clipped.
        double top = values.Quantile(0.95), least = values.Average(value => Math.Clamp(value, 0, Math.Max(0, top))) / 2;
        return values.Where(value => value > least).Median();
    }

    /// <summary>The c within a range; null if too little of the object is level to tell.</summary>
    public static double? Coefficient(Sinogram lineIntegrals, Sinogram change, ScanGeometry geometry, double min, double max)
    {
        using DisposeScope scope = NewDisposeScope();
        Extent cells = CellsOfObject(lineIntegrals, geometry.Detector);
        geometry = geometry.With(detector: new(cells.Count, geometry.Detector.Spacing, geometry.Detector.Center - cells.First));
        var coarse = new CoarseImage(geometry, Math.Min(Side, Math.Max(48, 2 * geometry.Angles.Count)));
        double most = lineIntegrals.TypicalExtremes().High;
        Tensor[] images = [.. new[] { lineIntegrals, change }
            .Select(data => Tensors.From(data.Values, 1, data.Views, data.Cells).Part(cells, 2) / most)
            .Select(data => GaussianBlur.Blur(coarse.Fbp.Apply(coarse.Restrict(data)), Blur))];
        return Strictness.Select(rule => Fit(images[0], images[1], rule.Clearance, rule.Edge, min, max))
            .FirstOrDefault(c => c is not null);
    }

    /// <summary>
    /// The cells about the axis that hold the object and some air, so that a small one gets all the coarse pixels.
    /// </summary>
    private static Extent CellsOfObject(Sinogram lineIntegrals, Detector detector)
    {
        const double Margin = 1.25;
        AirMargin[] air =
            AirMargin.Find(lineIntegrals, Compute.Spread(64, lineIntegrals.Views), lineIntegrals.TypicalExtremes().High);
        double reach = air.Max(margin => margin.Inward * (detector.Center - margin.Cell(margin.Width)));
        reach = Math.Max(Margin * reach, Side / 2);
        return Extent.Around([detector.Center - reach, detector.Center + reach]).Within(detector.Count);
    }

    private static double? Fit(Tensor start, Tensor change, int clearance, double edge, double min, double max)
    {
        (Tensor plain, Tensor added) = (Slopes(start), Slopes(change));
        double c = 0;
        for (int round = 0; round < Rounds; round++)
        {
            // Beside a much denser material, the mean amplitude would pass over the lighter one that most of the object is.
            Tensor image = start + c * change, unit = Pyramids.Amplitude(image);
            Tensor slopes = (plain + c * added).norm(0, keepdim: true);
            Tensor edges = (slopes > maximum(edge * unit, 3 * slopes.median())).@float();
            Tensor level = (image > (0.2 * unit).clamp_max(UsualValue(image) / 2))
                * (1 - nn.functional.max_pool2d(edges, 2 * clearance + 1, 1, clearance));

            // Noise has next to no slope over a width, so these averages steer the fit without its bias.
            (Tensor a, Tensor b) = (GaussianBlur.Blur(plain * level, Averaging), GaussianBlur.Blur(added * level, Averaging));
            Tensor misfit = (a + c * b).norm(0, keepdim: true);
            Tensor weights = level / (1 + (misfit / (2 * (misfit * level).sum() / level.sum())).square());
            c = -((weights * a * b).sum() / (weights * b * b).sum()).item<float>();
            if (level.sum().item<float>() < Side || !double.IsFinite(c))
                return null;
            c = Math.Clamp(c, min, max);
        }

        return c;
    }

    private static Tensor Slopes(Tensor image) =>
        cat([image.roll(-1, 1) - image.roll(1, 1), image.roll(-1, 2) - image.roll(1, 2)]) / 2;
}
