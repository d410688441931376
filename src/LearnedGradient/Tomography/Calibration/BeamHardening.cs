namespace LearnedGradient;

/// <summary>Finds the c for which <c>p + c p²</c> is linear in the path, by <see cref="Levelling"/> the image.</summary>
internal static class BeamHardening
{
    // c p for the thickest path: at the least that loses a quarter, and at the most it grows fivefold.
    private const double Min = -0.25, Max = 4;

    /// <summary>c, per unit of line integral; null if too little of the object is level to tell.</summary>
    public static double? Find(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        double most = lineIntegrals.TypicalExtremes().High;
        Sinogram squares = lineIntegrals.Clone();
        foreach (ref float p in squares.Values.AsSpan())
            p *= p / (float)most;
        return Levelling.Coefficient(lineIntegrals, squares, geometry, Min, Max) / most;
    }
}
