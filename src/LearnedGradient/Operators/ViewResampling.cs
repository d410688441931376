namespace LearnedGradient;

/// <summary>
/// Reads views between their cells, by Catmull and Rom's spline. Autograd differentiates by values and by places.
/// </summary>
internal static class ViewResampling
{
    /// <summary>Beyond its ends, a view goes on level.</summary>
    /// <param name="views"><c>[..., view, cell]</c>.</param>
    /// <param name="places">Fractional cells: <c>[place]</c> for all views, or <c>[view, place]</c>.</param>
    public static Tensor At(Tensor views, Tensor places) => Tensors.Scoped(() =>
    {
        Tensor whole = places.detach().floor(), t = places - whole;
        Tensor[] weights =
            [((2 - t) * t - 1) * t / 2, ((3 * t - 5) * t * t + 2) / 2, ((4 - 3 * t) * t + 1) * t / 2, (t - 1) * t * t / 2];
        return weights.Select((weight, tap) =>
        {
            Tensor cells = (whole + (tap - 1)).clamp(0, views.size(-1) - 1).@long();
            return views.gather(-1, cells.expand([.. views.shape[..^1], places.size(-1)])) * weight;
        }).Aggregate((sum, part) => sum + part);
    });
}
