namespace LearnedGradient;

/// <summary>The scan of one level of a <see cref="TomographyPyramid"/>.</summary>
/// <param name="Geometry">Its rays and pixels.</param>
/// <param name="CellsInBin">How many measured cells make one of its own.</param>
/// <param name="ViewsInGroup">How many measured views make one of its own.</param>
/// <param name="Window">The window on the ramp that makes FBP its rough inverse.</param>
internal sealed record CoarseScan(ScanGeometry Geometry, int CellsInBin, int ViewsInGroup, Func<double, double> Window);
