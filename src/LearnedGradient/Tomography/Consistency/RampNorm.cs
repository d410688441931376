using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace LearnedGradient;

/// <summary>
/// Measures projections as they weigh in an image: by Parseval, an image's power is that of its projections with each frequency
/// weighted by the ramp |ω|. The frequencies are those of cosines, so a view that is cut off has no step at its ends.
/// </summary>
internal sealed class RampNorm
{
    // The sigma, in columns, of a blur that hides what pixels of that size cannot represent: it passes 4% at Nyquist's frequency.
    private const double Blur = 0.8;

    private static readonly ConcurrentDictionary<int, RampNorm> Known = [];

    private readonly int columns;
    private readonly float[] ramp, blurredRamp;

    private RampNorm(int columns)
    {
        this.columns = columns;
        (ramp, blurredRamp) = (Matrix(blur: 0), Matrix(Blur));
        NoiseGain = Enumerable.Range(0, columns).Average(column => blurredRamp[column * columns + column]);
    }

    /// <summary>The <see cref="Power"/> of white noise with a sigma of one.</summary>
    public double NoiseGain { get; }

    public static RampNorm For(int columns) => Known.GetOrAdd(columns, _ => new(columns));

    /// <summary>Each view after the ramp filter, with or without the blur.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[] Filter(float[] views, bool blurred)
    {
        (float[] matrix, float[] filtered) = (blurred ? blurredRamp : ramp, new float[views.Length]);
        for (int start = 0; start < views.Length; start += columns)
        {
            for (int column = 0; column < columns; column++)
                filtered[start + column] = Spans.Dot(matrix.AsSpan(column * columns, columns), views.AsSpan(start, columns));
        }

        return filtered;
    }

    /// <summary>The mean square of some views, weighted by the blurred ramp.</summary>
    public double Power(float[] views) => Math.Max(0, Spans.Dot<float>(views, Filter(views, blurred: true))) / views.Length;

    /// <summary>
    /// Entry (i, j) is <c>h(i - j) + h(i + j + 1)</c>, where h is the filter's kernel for views mirrored at their ends.
    /// </summary>
    private float[] Matrix(double blur)
    {
        double[] kernel = new double[2 * columns];
        for (int k = 0; k < columns; k++)
        {
            // The mean stands for the frequencies up to half of the first, whose mean is a quarter of it.
            double omega = Math.PI * k / columns;
            double weight = (k == 0 ? Math.PI / 8 / columns : omega) * Math.Exp(-Math.Pow(omega * blur, 2));
            for (int lag = 0; lag < kernel.Length; lag++)
                kernel[lag] += weight * Math.Cos(omega * lag) / columns;
        }

        float[] matrix = new float[columns * columns];
        for (int entry = 0; entry < matrix.Length; entry++)
            matrix[entry] =
                (float)(kernel[Math.Abs(entry / columns - entry % columns)] + kernel[entry / columns + entry % columns + 1]);
        return matrix;
    }
}
