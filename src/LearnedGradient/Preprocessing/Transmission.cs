namespace LearnedGradient;

/// <summary>Turns readings into line integrals in place. What cannot be normalised becomes zero, for the log to mark.</summary>
internal static class Transmission
{
    public static void CorrectFlatAndDark(Sinogram readings, float[] flat, float[] dark)
    {
        float[] gains = [.. flat.Zip(dark, (bright, level) => Gain(bright - level))];
        for (int view = 0; view < readings.Views; view++)
        {
            Spans.Subtract(readings.View(view), dark, readings.View(view));
            Spans.Multiply(readings.View(view), gains, readings.View(view));
        }
    }

    /// <summary>Each view has its own divisor, which also takes out any drift of the source.</summary>
    public static void DivideByAir(Sinogram readings, int[] airCells)
    {
        for (int view = 0; view < readings.Views; view++)
        {
            // A dead cell or a zinger says nothing about the beam.
            double[] air = [.. airCells.Select(cell => (double)readings[view, cell]).Where(reading => reading > 0)];
            double most = 1.5 * air.Median();
            float beam = (float)air.Where(reading => reading <= most).DefaultIfEmpty().Average();
            Spans.Multiply(readings.View(view), Gain(beam), readings.View(view));
        }
    }

    /// <summary>Values that have no logarithm become NaN. Clamping them would draw a streak through each.</summary>
    public static void NegativeLog(Sinogram transmission)
    {
        Spans.Log(transmission.Values, transmission.Values);
        Spans.Negate(transmission.Values, transmission.Values);
        MarkInfinite(transmission);
    }

    /// <summary>Makes every value that is not finite the one NaN that stands for missing.</summary>
    public static void MarkInfinite(Sinogram sinogram)
    {
        foreach (ref float value in Spans.IsFiniteAll<float>(sinogram.Values) ? [] : sinogram.Values.AsSpan())
            value = float.IsFinite(value) ? value : float.NaN;
    }

    private static float Gain(float openBeam) => openBeam > 0 ? 1 / openBeam : 0;
}
