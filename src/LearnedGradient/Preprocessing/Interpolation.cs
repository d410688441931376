namespace LearnedGradient;

/// <summary>Moves views by fractions of a cell. Lanczos's kernel leaves edges sharp and noise white, as a linear one would not.</summary>
internal static class Interpolation
{
    private const int Reach = 4;

    /// <summary><c>target[k] = source[k + shift]</c>. Beyond its ends the source goes on level.</summary>
    public static void Shift(ReadOnlySpan<float> source, double shift, Span<float> target)
    {
        int whole = (int)Math.Floor(shift), pad = Reach + Math.Abs(whole);
        float[] padded = new float[source.Length + 2 * pad];
        padded.AsSpan(0, pad).Fill(source[0]);
        source.CopyTo(padded.AsSpan(pad));
        padded.AsSpan(pad + source.Length).Fill(source[^1]);

        double[] weights = [.. Enumerable.Range(1 - Reach, 2 * Reach).Select(tap => Kernel(tap - (shift - whole)))];
        double sum = weights.Sum();
        target.Clear();
        for (int tap = 0; tap < weights.Length; tap++)
            Spans.MultiplyAdd(padded.AsSpan(pad + whole + 1 - Reach + tap, target.Length), (float)(weights[tap] / sum), target, target);
    }

    /// <summary>Undoes each view's shift towards higher cells, in place.</summary>
    public static void Unshift(Sinogram sinogram, Func<int, double> shift)
    {
        for (int view = 0; view < sinogram.Views; view++)
            Shift(sinogram.View(view).ToArray(), shift(view), sinogram.View(view));
    }

    private static double Kernel(double x) => x == 0 ? 1 : Reach * double.SinPi(x) * double.SinPi(x / Reach) / (Math.PI * Math.PI * x * x);
}
