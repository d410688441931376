namespace LearnedGradient;

/// <summary>The air between an end of the detector and the object, in one view of line integrals.</summary>
/// <param name="View">The view.</param>
/// <param name="Outermost">The cell at that end.</param>
/// <param name="Inward">The step from it towards the object.</param>
/// <param name="Width">The number of cells before the object begins.</param>
internal readonly record struct AirMargin(int View, int Outermost, int Inward, int Width)
{
    // The object begins where it stands out by so many sigmas of the noise, and by this fraction of its thickest part.
    private const double Sigmas = 5, Fraction = 0.05;

    /// <summary>Both margins of some views. One is as wide as the detector if the view shows no object.</summary>
    public static AirMargin[] Find(Sinogram row, IEnumerable<int> views, double thickest)
    {
        double least = Math.Max(Sigmas * NoiseSpectrum.Floor(row.Values, row.Cells, 1), Fraction * thickest);
        return
        [
            .. from view in views
               from end in new AirMargin[] { new(view, 0, 1, 0), new(view, row.Cells - 1, -1, 0) }
               let air = Enumerable.Range(0, row.Cells).TakeWhile(depth => row[view, end.Cell(depth)] <= least)
               select end with { Width = air.Count() },
        ];
    }

    /// <summary>The cell at a depth from the end.</summary>
    public int Cell(int depth) => Outermost + Inward * depth;
}
