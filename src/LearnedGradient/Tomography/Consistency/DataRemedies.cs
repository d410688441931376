namespace LearnedGradient;

/// <summary>The remedies that change a sample's line integrals.</summary>
internal static class DataRemedies
{
    // Each round of image and correction in turn takes out about half of what is left of a fault.
    private const int Rounds = 5;

    // A round that leaves more than this fraction of the misfit is the last.
    private const double Stalled = 0.9;

    // Line integrals outside this range are in some other unit than the logarithm of transmission, or too weak to scatter.
    private const double MinAttenuation = 0.3, MaxAttenuation = 12;

    // Metal passes under 2% of the beam, and is small: rays above this fraction of its line integral are under a fifth of all.
    private const double MinMetal = 4, MetalLevel = 0.4, MaxMetalRays = 0.2;

    public static Remedy[] All { get; } =
    [
        new(MisfitCause.Hardening, fit => Mapped(fit, (p, peak, c) => p + c * p * p / peak))
        {
            HidesIn = sample => sample is { IsVolume: false, IsIncomplete: false },
        },
        new(MisfitCause.Scatter, fit => Peak(fit) is > MinAttenuation and < MaxAttenuation ? Mapped(fit, WithoutScatter) : null),
        new(MisfitCause.Drift, fit => InTurn(fit, WithoutDrift)),
        new(MisfitCause.Stripes, fit => InTurn(fit, WithoutStripes)),
        new(MisfitCause.Metal, Metal) { Scope = RemedyScope.Both },
        new(MisfitCause.Motion, fit => Shifted(fit, smoothly: true)) { Scope = RemedyScope.Both },
        new(MisfitCause.Jitter, fit => Shifted(fit, smoothly: false)) { Scope = RemedyScope.Both },
    ];

    private static double Peak(SampleFit fit) => Spans.Max<float>(fit.Sample.Data.Values);

    /// <summary>
    /// The best of a family of curves, from a line integral, the largest one and a strength that is not negative.
    /// </summary>
    private static SampleFit? Mapped(SampleFit fit, Func<double, double, double, double> curve)
    {
        const double FirstStrength = 0.15, Nudge = 1e-4;
        (double peak, float[] measured) = (Peak(fit), fit.Sample.Data.Values);
        return peak <= 0 ? null : Remedy.Minimize(fit, FirstStrength, strength => strength < 0 ? null : fit.Of(
            Array.ConvertAll(measured, p => (float)curve(p, peak, strength)),
            Array.ConvertAll(measured, p =>
                (float)((curve(p, peak, strength) - curve(p - Nudge * peak, peak, strength)) / (Nudge * peak)))));
    }

    /// <summary>Even scatter s, as a part of the darkest ray's transmission, gives <c>exp(-p) = (1 - s) T + s</c>.</summary>
    private static double WithoutScatter(double p, double peak, double strength)
    {
        double scatter = Math.Exp(-peak) * strength / (strength + 0.5);
        return -Math.Log((Math.Exp(-p) - scatter) / (1 - scatter));
    }

    private static SampleFit InTurn(SampleFit fit, Func<SampleFit, float[]> corrected)
    {
        for (int round = 0; round < Rounds; round++)
        {
            SampleFit next = fit.Of(corrected(fit));
            if (!(next.Misfit < Stalled * fit.Misfit))
                return Remedy.Best([fit, next])!;
            fit = next;
        }

        return fit;
    }

    private static float[] WithoutDrift(SampleFit fit)
    {
        (Sinogram data, int views) = (fit.Sample.Data.Clone(), fit.Sample.Views);
        float[] offsets = new float[views];
        for (int line = 0; line < data.Views; line++)
            offsets[line % views] += Spans.Sum<float>(fit.Residual.View(line)) / (data.Cells * fit.Sample.Rows);
        for (int line = 0; line < data.Views; line++)
            Spans.Subtract(data.View(line), offsets[line % views], data.View(line));
        return data.Values;
    }

    private static float[] WithoutStripes(SampleFit fit)
    {
        (Sinogram data, int views) = (fit.Sample.Data.Clone(), fit.Sample.Views);
        for (int row = 0; row < fit.Sample.Rows; row++)
        {
            float[] stripes = fit.Residual.Select([.. Enumerable.Range(row * views, views)]).MeanView();
            for (int line = row * views; line < (row + 1) * views; line++)
                Spans.Subtract(data.View(line), stripes, data.View(line));
        }

        return data.Values;
    }

    /// <summary>Bridges the trace of the metal in each view by a line, as the usual metal artifact reduction does.</summary>
    private static SampleFit? Metal(SampleFit fit)
    {
        // The columns beside the trace that its blurred edge reaches.
        const int Margin = 2;
        Sinogram measured = fit.Sample.Data, bridged = measured.Clone();
        double level = MetalLevel * Peak(fit);
        if (Peak(fit) is < MinMetal or > MaxAttenuation
            || measured.Values.Count(p => p > level) > MaxMetalRays * measured.Values.Length)
            return null;

        for (int line = 0; line < measured.Views; line++)
        {
            float[] view = measured.View(line).ToArray();
            int[] clear = [.. Enumerable.Range(0, view.Length).Where(column => column == 0 || column == view.Length - 1
                || view[Math.Max(0, column - Margin)..Math.Min(view.Length, column + Margin + 1)].Max() <= level)];
            foreach ((int from, int to) in clear.Zip(clear.Skip(1)))
            {
                for (int column = from + 1; column < to; column++)
                    bridged[line, column] = float.Lerp(view[from], view[to], (column - from) / (float)(to - from));
            }
        }

        return fit.Of(bridged.Values);
    }

    /// <summary>
    /// Moves each view to where it matches its prediction. An object that slips or creeps moves neighbouring views alike, so a
    /// running median keeps its shifts and none of a shaking stage's.
    /// </summary>
    private static SampleFit Shifted(SampleFit start, bool smoothly)
    {
        ScanSample sample = start.Sample;
        (float[] across, float[] along) = (new float[sample.Views], new float[sample.Views]);
        return InTurn(start, fit =>
        {
            float[] predicted = fit.Predicted();
            Step(across, Slopes(predicted, 1, sample.Data.Cells));
            if (sample.IsVolume)
                Step(along, Slopes(predicted, sample.Views * sample.Data.Cells, sample.Rows));

            var data = new Sinogram(AlongAxis(sample, along), sample.Data.Cells);
            Interpolation.Unshift(data, line => across[line % sample.Views]);
            return data.Values;

            // Gauss and Newton's step, in the norm of the misfit, and by no more than two pixels, beyond which slopes mislead.
            void Step(float[] shifts, float[] slopes)
            {
                int cells = sample.Data.Cells;
                float[] weights = RampNorm.For(cells).Filter(slopes, blurred: true);
                (double[] pull, double[] stiffness) = (new double[sample.Views], new double[sample.Views]);
                for (int line = 0; line < sample.Data.Views; line++)
                {
                    ReadOnlySpan<float> weighted = weights.AsSpan(line * cells, cells);
                    pull[line % sample.Views] += Spans.Dot(weighted, fit.Residual.View(line));
                    stiffness[line % sample.Views] += Spans.Dot(weighted, slopes.AsSpan(line * cells, cells));
                }

                float[] free = [.. shifts.Select((shift, view) =>
                    shift - (stiffness[view] > 0 ? (float)Math.Clamp(pull[view] / stiffness[view], -2, 2) : 0))];
                for (int view = 0; view < shifts.Length; view++)
                    shifts[view] = smoothly ? (float)MedianAround(free, view, Math.Max(2, shifts.Length / 24)) : free[view];
            }
        });
    }

    /// <summary>Central differences along the axis that has a stride and a length; zero at its ends.</summary>
    private static float[] Slopes(float[] values, int stride, int length)
    {
        float[] slopes = new float[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            if (index / stride % length is > 0 and var place && place < length - 1)
                slopes[index] = (values[index + stride] - values[index - stride]) / 2;
        }

        return slopes;
    }

    /// <summary>A sample's values with each view's shift towards later rows undone.</summary>
    private static float[] AlongAxis(ScanSample sample, float[] shifts)
    {
        Sinogram moved = sample.Data.Clone();
        for (int line = 0; line < moved.Views && sample.IsVolume; line++)
        {
            (int row, int view) = Math.DivRem(line, sample.Views);
            float place = Math.Clamp(row + shifts[view], 0, sample.Rows - 1);
            moved.View(line).Clear();
            for (int tap = 0; tap < Kernels.PanelMap.Taps; tap++)
            {
                Span<float> source = sample.Data.View(Kernels.PanelMap.Sample(place, tap, sample.Rows) * sample.Views + view);
                Spans.MultiplyAdd(source, Kernels.PanelMap.Weight(place, tap), moved.View(line), moved.View(line));
            }
        }

        return moved.Values;
    }

    private static double MedianAround(float[] values, int index, int reach) =>
        values[Math.Max(0, index - reach)..Math.Min(values.Length, index + reach + 1)].Select(value => (double)value).Median();
}
