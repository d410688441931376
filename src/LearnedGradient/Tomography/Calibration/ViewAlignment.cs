namespace LearnedGradient;

/// <summary>
/// Finds each view's shift by updating image and shifts in turn: reconstruct from the shifted views, project the image, and move
/// each view to where it matches its projection best. Coarse cells come first, which reach farther.
/// </summary>
internal static class ViewAlignment
{
    private const int Rounds = 20, Remembered = 6;

    // Matching is nearly blind to slow patterns, and the least flaw would drive them far. This holds them near the
    // centre of mass.
    private const double Pull = 0.1;

    private static readonly int[] Sides = [48, 128, 384];

    /// <summary>By how many cells each view's shadow lies towards higher cells than the geometry says.</summary>
    public static double[] Find(Sinogram lineIntegrals, ScanGeometry geometry) => Find([lineIntegrals], geometry);

    /// <summary>The same from several rows of a stack, which share their shifts.</summary>
    public static double[] Find(IReadOnlyList<Sinogram> rows, ScanGeometry geometry)
    {
        Sinogram lineIntegrals = rows[0].Clone();
        foreach (Sinogram row in rows.Skip(1))
            Spans.Add(lineIntegrals.Values, row.Values, lineIntegrals.Values);

        using IDisposable inference = no_grad();
        using DisposeScope scope = NewDisposeScope();

        // Where it can be had, the centre of mass already pins the slowest patterns, which matching is nearly blind to.
        double[]? track = geometry is ParallelBeam ? CenterOfMass.Track(lineIntegrals) : null;
        Tensor shifts = track is null ? zeros(lineIntegrals.Views, ScalarType.Float64) : tensor(track) - geometry.Detector.Center;
        Tensor t = tensor([.. geometry.Angles.Select(double.DegreesToRadians)]);
        Tensor basis = stack([t.cos(), t.sin(), ones_like(t)], 1);

        // Shifts of x cos t + y sin t only move the image, so no data can tell them. They are taken to be zero.
        Tensor fit = linalg.pinv(basis).narrow(0, 0, 2);
        Tensor Pinned(Tensor values) => values - basis.narrow(1, 0, 2).mv(fit.mv(values));

        Tensor start = shifts = Pinned(shifts);
        IEnumerable<CoarseImage> coarseImages = Sides[(track is null ? 0 : 1)..]
            .Select(side => new CoarseImage(geometry, side))
            .DistinctBy(coarse => coarse.Bin);
        foreach (CoarseImage coarse in coarseImages)
        {
            LinearOperator reproject = coarse.Fbp.Then(new RayTransform(coarse.Geometry));
            Sinogram[] data = [.. rows.Select(row => row.Averaged(coarse.Bin))];
            shifts = FixedPoint(shifts, current =>
            {
                (Sinogram[] moved, float[] now) = ([.. data.Select(row => row.Clone())], current.@float().ToFloats());
                Array.ForEach(moved, row => Interpolation.Unshift(row, view => now[view] / coarse.Bin));
                Tensor pull = track is null ? zeros_like(start) : Pull * Slow(start - current);
                return Pinned(tensor(Steps(moved, reproject)).@double() * coarse.Bin + pull);
            });
        }

        return [.. shifts.data<double>()];
    }

    /// <summary>What changes over more than about a twelfth of the views.</summary>
    private static Tensor Slow(Tensor values) => GaussianBlur.BlurRows(values.view(1, -1), values.size(0) / 36.0).view(-1);

    /// <summary>
    /// Takes steps until they vanish. Anderson's mixing of the last few speeds up the patterns that shrink slowly.
    /// </summary>
    private static Tensor FixedPoint(Tensor x, Func<Tensor, Tensor> step)
    {
        List<(Tensor Next, Tensor Step)> history = [];
        for (int round = 0; round < Rounds; round++)
        {
            Tensor change = step(x);
            history = [.. history.TakeLast(Remembered), (x + change, change)];
            (Tensor nexts, Tensor steps) = (stack(history.Select(past => past.Next)), stack(history.Select(past => past.Step)));
            Tensor gram = steps.mm(steps.t());
            gram += eye(history.Count, dtype: gram.dtype) * (1e-4 * gram[-1, -1] + 1e-30);
            Tensor shares = linalg.solve(gram, ones(history.Count, gram.dtype));
            x = nexts.t().mv(shares / shares.sum());
        }

        return x;
    }

    /// <summary>Gauss and Newton's step for each view, in its own cells.</summary>
    private static float[] Steps(Sinogram[] rows, LinearOperator reproject)
    {
        using DisposeScope scope = NewDisposeScope();
        Sinogram data = rows[0];
        Tensor measured = stack(rows.Select(row => Tensors.From(row.Values, row.Views, row.Cells)));
        Tensor predicted = reproject.Apply(measured);

        // Blurred as the reconstruction blurs. Slow changes are left out, as those come from truncation, drift and hardening.
        (Tensor g, Tensor p) = (Detail(GaussianBlur.BlurRows(measured, 0.9)), Detail(predicted));
        Tensor slope = (p.roll(-1, 2) - p.roll(1, 2)) / 2;
        Tensor inner =
            (data.Cells / 2.0 - (arange(data.Cells, ScalarType.Float32) - (data.Cells - 1) / 2.0).abs() - 2).clamp(0, 1);
        Tensor weights = slope * inner, stiffness = (slope * weights).sum([0, 2]);
        return (-((g - p) * weights).sum([0, 2]) / (stiffness + 1e-3 * stiffness.mean() + 1e-30)).clamp(-1, 1).ToFloats();

        Tensor Detail(Tensor views)
        {
            long pad = Math.Max(2, data.Cells / 4);
            Tensor padded = nn.functional.pad(views, [pad, pad], PaddingModes.Replicate);
            return views - GaussianBlur.BlurRows(padded, pad / 2.5).narrow(2, pad, data.Cells);
        }
    }
}
