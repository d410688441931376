namespace LearnedGradient;

/// <summary>
/// The likely error of each pixel, by scanning the result as if it were the object and reconstructing again. Each scan has the
/// residual for its noise, with a random sign for each view: a wild bootstrap, which keeps the noise's strength and correlation.
/// The image is also turned by a part of the angular step, so that what falls between the views shows as an error too. That is
/// Tachella and Pereyra's equivariant bootstrap.
/// </summary>
internal static class Bootstrap
{
    public const int Draws = 8;

    /// <summary>What it holds beside the method's own: three more volumes, and three more copies of the data.</summary>
    public const int ExtraBytes = 3 * sizeof(float);

    // These were chosen on the training images. A blur of this sigma, in pixels, steadies the few draws; and matter counts in
    // full from this fraction of the object's typical value.
    private const double Sigma = 0.7, DrawWeight = 1.5, FullMatter = 0.25;

    // Beyond this the data are not noisy but finely detailed.
    private const double MaxNoiseGain = 3;

    /// <summary>The likely error, in the images' shape and unit.</summary>
    public static Tensor Errors(SystemModel system, Tensor data, Tensor images, Func<Tensor, Tensor> solve) =>
        Tensors.Scoped(() =>
    {
        (Acquisition scan, LinearOperator projection) = (system.Slice, system.Projection());
        Tensor measured = scan.LineIntegrals(data), residual = projection.Apply(images).sub_(measured);

        // A method fits a part of the noise, which the residual then lacks.
        residual.mul_((NoiseOf(measured) / NoiseOf(residual)).nan_to_num(1).clamp(1, MaxNoiseGain));

        double step = 180.0 / new AngularCoverage(scan.Geometry).Directions;
        Tensor squares = zeros_like(images);
        for (int draw = 0; draw < Draws; draw++)
        {
            using DisposeScope scope = NewDisposeScope();
            var random = new SeededRandom(0, RandomStream.Bootstrap, draw);
            float[] signs = [.. Enumerable.Range(0, (int)data.size(1)).Select(_ => random.Chance(0.5) ? 1f : -1f)];
            double degrees = step * ((draw + 0.5) / Draws - 0.5);
            Tensor turned = Rotated(images, degrees);
            Tensor scanned = projection.Apply(turned).addcmul_(residual, Tensors.From(signs, signs.Length, 1).to(data.device), 1);
            squares.add_(Rotated(solve(scan.FromLineIntegrals(scanned)).sub_(turned).pow_(2), -degrees));
        }

        for (int slice = 0; slice < images.size(0); slice++)
        {
            using DisposeScope scope = NewDisposeScope();
            squares[slice].copy_(WithLostDetail(GaussianBlur.Blur(squares[slice] / Draws, Sigma), images[slice]));
        }

        return squares.sqrt_();

        Tensor NoiseOf(Tensor rows) => NoiseEstimate.Sigma(scan.Measured(rows)).view(-1, 1, 1);
    });

    /// <summary>
    /// The draws miss the detail that the result has already lost. It may lie anywhere in matter, and most at edges, so the
    /// draws' mean square is spread once more over each of those.
    /// </summary>
    private static Tensor WithLostDetail(Tensor square, Tensor image)
    {
        Tensor mass = image.abs(), edges = hypot(Slope(0), Slope(1));
        Tensor matter = (GaussianBlur.Blur(mass, 1) / (FullMatter * Mean(mass))).clamp_max(1);
        return DrawWeight * square + (Mean(square) * (matter + edges / Mean(edges))).nan_to_num();

        Tensor Slope(int axis) => image.roll(1, axis) - image.roll(-1, axis);

        Tensor Mean(Tensor values) => (values * (mass / mass.sum())).sum();
    }

    /// <summary>Each slice about the middle of the grid.</summary>
    private static Tensor Rotated(Tensor slices, double degrees) => Tensors.Scoped(() =>
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        double aspect = (double)slices.size(1) / slices.size(2);
        Tensor matrix = Tensors.From([(float)cos, (float)(-sin * aspect), 0, (float)(sin / aspect), (float)cos, 0], 1, 2, 3);
        Tensor places = nn.functional.affine_grid(matrix.to(slices.device), [1, 1, slices.size(1), slices.size(2)], false);
        return nn.functional.grid_sample(
            slices.unsqueeze(0), places, GridSampleMode.Bilinear, GridSamplePaddingMode.Border, false)[0];
    });
}
