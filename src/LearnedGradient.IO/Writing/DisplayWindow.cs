namespace LearnedGradient.IO;

/// <summary>The range of values that a picture shows.</summary>
/// <param name="Low">The value that is black.</param>
/// <param name="High">The value that is white.</param>
public readonly record struct DisplayWindow(float Low, float High)
{
    private const double ClippedAtEachEnd = 0.001;

    /// <summary>The 0.1 to 99.9 percentile of the finite values, so that a few outliers do not flatten the rest.</summary>
    internal static DisplayWindow Fit(ReadOnlySpan<float> values)
    {
        float[] sorted = Array.FindAll(values.ToArray(), float.IsFinite);
        Array.Sort(sorted);
        if (sorted.All(value => value == 0))
            return new DisplayWindow(0, 1);

        int clipped = (int)Math.Round(ClippedAtEachEnd * (sorted.Length - 1));
        if (sorted[clipped] < sorted[^(clipped + 1)])
            return new DisplayWindow(sorted[clipped], sorted[^(clipped + 1)]);

        // The outliers are all there is to see; and a constant image needs some width.
        (float least, float most) = (sorted[0], sorted[^1]);
        return least < most ? new DisplayWindow(least, most) : new DisplayWindow(Math.Min(least, 0), Math.Max(most, 0));
    }

    /// <summary>The grey level of a value. NaN is black.</summary>
    internal byte Grey(float value)
    {
        double fraction = ((double)value - Low) / ((double)High - Low);
        return fraction > 0 ? (byte)Math.Round(byte.MaxValue * Math.Min(fraction, 1)) : byte.MinValue;
    }
}
