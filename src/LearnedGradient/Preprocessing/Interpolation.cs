using System.Runtime.Intrinsics;

namespace LearnedGradient;

/// <summary>
/// Moves views by fractions of a cell. Lanczos's kernel leaves edges sharp and noise white, as a linear one would not.
/// </summary>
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
        {
            Spans.MultiplyAdd(
                padded.AsSpan(pad + whole + 1 - Reach + tap, target.Length), (float)(weights[tap] / sum), target, target);
        }
    }

    /// <summary>Undoes each view's shift towards higher cells, in place.</summary>
    public static void Unshift(Sinogram sinogram, Func<int, double> shift)
    {
        for (int view = 0; view < sinogram.Views; view++)
            Shift(sinogram.View(view).ToArray(), shift(view), sinogram.View(view));
    }

    /// <summary>Cell k of each view of the result is the source's at <c>first + k step</c>.</summary>
    public static Sinogram Stretched(Sinogram source, double first, double step)
    {
        var target = new Sinogram(new float[source.Values.Length], source.Cells);
        float[] weights = new float[2 * Reach * source.Cells], padded = new float[source.Cells + 4 * Reach];
        int[] starts = new int[source.Cells];
        for (int cell = 0; cell < source.Cells; cell++)
        {
            double place = Math.Clamp(first + cell * step, 0, source.Cells - 1);
            Span<float> taps = weights.AsSpan(2 * Reach * cell, 2 * Reach);
            for (int tap = 0; tap < taps.Length; tap++)
                taps[tap] = (float)Kernel(tap + 1 - Reach - place % 1);
            Spans.Divide(taps, Spans.Sum<float>(taps), taps);
            starts[cell] = (int)place + 1;
        }

        for (int view = 0; view < source.Views; view++)
        {
            padded.AsSpan(0, Reach).Fill(source[view, 0]);
            source.View(view).CopyTo(padded.AsSpan(Reach));
            padded.AsSpan(Reach + source.Cells).Fill(source[view, source.Cells - 1]);
            for (int cell = 0; cell < source.Cells; cell++)
            {
                target[view, cell] = Vector256.Dot(
                    Vector256.Create<float>(padded.AsSpan(starts[cell])),
                    Vector256.Create<float>(weights.AsSpan(2 * Reach * cell)));
            }
        }

        return target;
    }

    private static double Kernel(double x) =>
        x == 0 ? 1 : Reach * double.SinPi(x) * double.SinPi(x / Reach) / (Math.PI * Math.PI * x * x);
}
