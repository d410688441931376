namespace LearnedGradient;

/// <summary>
/// The uneven gain that is left in a panel's row after its <see cref="Stripes"/>: patches a few cells wide, which within the
/// row cannot be told from a round object. The rows around it tell them apart, since they share the object and not the gain.
/// </summary>
internal static class PanelPattern
{
    /// <summary>How many rows on either side are compared.</summary>
    public const int Reach = 3;

    // What is wider than this many cells on either side is left alone, as it may be a thin layer of the object.
    private const int CellReach = 12;

    // The median of |x| is 0.67 standard deviations, so this passes three of them. Beyond that lie details on the axis.
    private const double MostMedians = 4.5;

    /// <summary>What to take from each view of a row, from its mean view and those of the rows around it and itself.</summary>
    public static float[] Offsets(float[] own, IReadOnlyList<float[]> around)
    {
        double[] excess = [.. own.Select((value, cell) => value - around.Select(row => (double)row[cell]).Median())];
        double[] narrow = [.. excess.Select((value, cell) =>
            value - excess[Math.Max(0, cell - CellReach)..Math.Min(own.Length, cell + CellReach + 1)].Median())];
        double most = MostMedians * narrow.Select(Math.Abs).Median();
        return [.. narrow.Select(offset => (float)Math.Clamp(offset, -most, most))];
    }
}
