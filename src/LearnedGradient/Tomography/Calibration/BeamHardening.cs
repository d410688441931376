namespace LearnedGradient;

/// <summary>
/// Finds the c for which <c>p + c p²</c> is linear in the path, by updating image and coefficient in turn. The image is
/// <c>FBP(p) + c FBP(p²)</c>; its edges are found; and c is set so that it is level everywhere else.
/// </summary>
internal static class BeamHardening
{
    private const int Side = 160, Rounds = 6;

    // In coarse pixels: the blur against noise, the distance kept from edges, and the width over which slopes are averaged.
    private const double Blur = 1, Averaging = 4;
    private const int Clearance = 3;

    // A slope of this share of the object's value in a pixel is an edge.
    private const double Edge = 0.03;

    /// <summary>c, per unit of line integral; null if too little of the object is level to tell.</summary>
    public static double? Find(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        using DisposeScope scope = NewDisposeScope();
        var coarse = new CoarseImage(geometry, Math.Min(Side, Math.Max(48, 2 * geometry.Angles.Count)));
        Tensor p = Tensors.From(lineIntegrals.Values, 1, lineIntegrals.Views, lineIntegrals.Cells);
        double most = lineIntegrals.TypicalExtremes().High;
        Tensor[] images = [.. new[] { p / most, (p / most).square() }
            .Select(data => GaussianBlur.Blur(coarse.Fbp.Apply(coarse.Restrict(data)), Blur))];
        (Tensor plain, Tensor squared) = (Slopes(images[0]), Slopes(images[1]));

        double c = 0;
        for (int round = 0; round < Rounds; round++)
        {
            Tensor image = images[0] + c * images[1], unit = Pyramids.Amplitude(image);
            Tensor slopes = (plain + c * squared).norm(0, keepdim: true);
            Tensor edges = (slopes > maximum(Edge * unit, 3 * slopes.median())).@float();
            Tensor level = (image > 0.2 * unit) * (1 - nn.functional.max_pool2d(edges, 2 * Clearance + 1, 1, Clearance));

            // Noise has next to no slope over a width, so these averages steer the fit without its bias.
            (Tensor a, Tensor b) = (GaussianBlur.Blur(plain * level, Averaging), GaussianBlur.Blur(squared * level, Averaging));
            Tensor misfit = (a + c * b).norm(0, keepdim: true);
            Tensor weights = level / (1 + (misfit / (2 * (misfit * level).sum() / level.sum())).square());
            c = -((weights * a * b).sum() / (weights * b * b).sum()).item<float>();
            if (level.sum().item<float>() < Side || !double.IsFinite(c))
                return null;
            c = Math.Clamp(c, -0.25, 4);
        }

        return c / most;
    }

    private static Tensor Slopes(Tensor image) =>
        cat([image.roll(-1, 1) - image.roll(1, 1), image.roll(-1, 2) - image.roll(1, 2)]) / 2;
}
