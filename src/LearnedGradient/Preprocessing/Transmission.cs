namespace LearnedGradient;

/// <summary>Turns readings into line integrals in place. What cannot be normalised becomes zero, for the log to repair.</summary>
internal static class Transmission
{
    public static void CorrectFlatAndDark(Sinogram readings, ReadOnlySpan<float> flat, ReadOnlySpan<float> dark)
    {
        for (int view = 0; view < readings.Views; view++)
        {
            for (int cell = 0; cell < readings.Cells; cell++)
                readings[view, cell] = Fraction(readings[view, cell] - dark[cell], flat[cell] - dark[cell]);
        }
    }

    /// <summary>Each view has its own divisor, which also takes out any drift of the source.</summary>
    public static void DivideByAir(Sinogram readings, int[] airCells)
    {
        for (int view = 0; view < readings.Views; view++)
        {
            // A dead cell says nothing about the beam.
            float air = airCells.Select(cell => readings[view, cell]).Where(reading => reading > 0).DefaultIfEmpty().Average();
            foreach (ref float reading in readings.View(view))
                reading = Fraction(reading, air);
        }
    }

    /// <summary>Returns the number of values that had no logarithm. Clamping them would draw a streak through each.</summary>
    public static int NegativeLog(Sinogram transmission)
    {
        foreach (ref float value in transmission.Values.AsSpan())
            value = value > 0 && float.IsFinite(value) ? -MathF.Log(value) : float.NaN;
        return Gaps.Fill(transmission);
    }

    private static float Fraction(float reading, float openBeam) => openBeam > 0 ? reading / openBeam : 0;
}
