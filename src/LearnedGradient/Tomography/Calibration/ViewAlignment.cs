namespace LearnedGradient;

/// <summary>
/// Finds each view's shift by updating image and shifts in turn: reconstruct from the shifted views, project the image, and move
/// each view to where it matches its projection best. Coarse cells come first, which reach farther.
/// </summary>
internal static class ViewAlignment
{
    private const int Rounds = 20;
    private const double Momentum = 0.6;

    private static readonly int[] Sides = [48, 128, 384];

    /// <summary>By how many cells each view's shadow lies towards higher cells than the geometry says.</summary>
    public static double[] Find(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        using IDisposable inference = no_grad();
        double[] shifts = new double[lineIntegrals.Views];
        foreach (CoarseImage coarse in Sides.Select(side => new CoarseImage(geometry, side)).DistinctBy(coarse => coarse.Bin))
        {
            var projection = new RayTransform(coarse.Geometry);
            Sinogram data = lineIntegrals.Averaged(coarse.Bin);
            double[] speed = new double[shifts.Length];
            for (int round = 0; round < Rounds; round++)
            {
                Sinogram moved = data.Clone();
                Interpolation.Unshift(moved, view => shifts[view] / coarse.Bin);
                float[] steps = Steps(moved, coarse.Fbp.Then(projection));
                speed = [.. speed.Zip(steps, (before, step) => Momentum * before + step * coarse.Bin)];
                shifts = WithoutTranslation([.. shifts.Zip(speed, (shift, step) => shift + step)], geometry.Angles);
            }
        }

        return shifts;
    }

    /// <summary>Gauss and Newton's step for each view, in its own cells.</summary>
    private static float[] Steps(Sinogram data, LinearOperator reproject)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor measured = Tensors.From(data.Values, data.Views, data.Cells), predicted = reproject.Apply(measured);

        // Blurred as the reconstruction blurs. Slow changes are left out, as those come from truncation, drift and hardening.
        (Tensor g, Tensor p) = (Detail(GaussianBlur.BlurRows(measured, 0.9)), Detail(predicted));
        Tensor slope = (p.roll(-1, 1) - p.roll(1, 1)) / 2;
        Tensor inner = (data.Cells / 2.0 - (arange(data.Cells, ScalarType.Float32) - (data.Cells - 1) / 2.0).abs() - 2).clamp(0, 1);
        Tensor weights = slope * inner, stiffness = (slope * weights).sum(1);
        return (-((g - p) * weights).sum(1) / (stiffness + 1e-3 * stiffness.mean() + 1e-30)).clamp(-1, 1).ToFloats();

        Tensor Detail(Tensor views)
        {
            long pad = Math.Max(2, data.Cells / 4);
            Tensor padded = nn.functional.pad(views.unsqueeze(0), [pad, pad], PaddingModes.Replicate)[0];
            return views - GaussianBlur.BlurRows(padded, pad / 2.5).narrow(1, pad, data.Cells);
        }
    }

    /// <summary>Shifts of <c>x cos t + y sin t</c> only move the image, so no data can tell them. They are taken to be zero.</summary>
    private static double[] WithoutTranslation(double[] shifts, Angles angles)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor t = tensor([.. angles.Select(double.DegreesToRadians)]), basis = stack([t.cos(), t.sin(), ones_like(t)], 1);
        Tensor fit = linalg.pinv(basis).mv(tensor(shifts));
        return [.. (tensor(shifts) - basis.narrow(1, 0, 2).mv(fit.narrow(0, 0, 2))).data<double>()];
    }
}
