namespace LearnedGradient.Kernels;

/// <summary>
/// The views of a scan, grouped so that each bundle holds one leading view and its images under some symmetries. Only the
/// leader is traced; the others ride along in the lanes of a vector, on turned and mirrored copies of the image.
/// </summary>
internal sealed class ViewBundles
{
    /// <summary>Marks a lane that no view of the scan needs.</summary>
    public const int None = -1;

    // Two views count as one if their rays differ by less than this many pixels anywhere in the image.
    private const double PixelTolerance = 1e-4;

    private static readonly Symmetry[] All = [.. Enumerable.Range(0, 8).Select(i => new Symmetry(i % 4, i >= 4))];

    // The sets worth trying, as indices into All: half and full circles, square or not, centred or not.
    private static readonly int[][] Sets =
        [[0], [0, 1], [0, 2], [0, 4], [0, 1, 2, 3], [0, 1, 4, 5], [0, 2, 4, 6], [0, 1, 2, 3, 4, 5, 6, 7]];

    private readonly List<(int View, bool Reversed)[]> bundles = [];
    private readonly List<double> leaders = [];

    private ViewBundles(ScanGeometry geometry, Symmetry[] symmetries)
    {
        Symmetries = symmetries;
        double tolerance = double.RadiansToDegrees(PixelTolerance * geometry.Image.PixelSize / geometry.Image.Radius);
        bool centred = Math.Abs(geometry.Detector.Center - (geometry.Detector.Count - 1) / 2.0) < 1e-9;
        var waiting = Enumerable.Range(0, geometry.Angles.Count)
            .GroupBy(view => Key(geometry.Angles[view]))
            .ToDictionary(views => views.Key, views => new Queue<int>(views));

        // If every leader is steep, the image is packed in one direction alone. Where views can be reversed, any may lead.
        bool anyMayLead = centred && geometry is ParallelBeam;
        foreach (long key in waiting.Keys.OrderBy(key => anyMayLead && IsFlat(waiting[key].Peek())).ThenBy(key => key))
        {
            while (waiting[key].TryPeek(out int leader))
            {
                leaders.Add(geometry.Angles[leader]);
                bundles.Add([.. symmetries.Select(symmetry => Claim(symmetry.Map(leaders[^1]), symmetry.Mirrored))]);
            }
        }

        // A parallel view is also the opposite view with its detector reversed.
        (int, bool) Claim(double degrees, bool reversed) =>
            Take(degrees, reversed) ?? (geometry is ParallelBeam ? Take(degrees + 180, !reversed) : null) ?? (None, false);

        (int, bool)? Take(double degrees, bool reversed) =>
            (centred || !reversed) && waiting.TryGetValue(Key(degrees), out Queue<int>? views) && views.TryDequeue(out int view)
                ? (view, reversed)
                : null;

        bool IsFlat(int view) => double.CosPi(geometry.Angles[view] / 90) < 0;

        long Key(double degrees) => (long)Math.Round((degrees % 360 + 360) % 360 / tolerance);
    }

    public Symmetry[] Symmetries { get; }

    public int Count => bundles.Count;

    /// <summary>For each symmetry, the view that it makes of the bundle's leader.</summary>
    public (int View, bool Reversed)[] this[int bundle] => bundles[bundle];

    /// <summary>Every grouping that the image's shape allows, starting with one view to a bundle.</summary>
    public static IEnumerable<ViewBundles> Candidates(ScanGeometry geometry) =>
        Sets.Select(set => set.Select(index => All[index]).ToArray())
            .Where(set => geometry.Image.Rows == geometry.Image.Columns || !set.Any(symmetry => symmetry.SwapsAxes))
            .Select(set => new ViewBundles(geometry, set));

    public (double Sin, double Cos) Direction(int bundle) => double.SinCosPi(leaders[bundle] / 180);
}
